"""Renaming and moving change what they should, and nothing else."""

import json
import tomllib

import pytest

import spont
from spont.app.editing.keys import Key
from spont.app.editing.moving import swapped
from spont.app.editing.renaming import can_be_renamed, renamed, with_name
from spont.app.editing.spans import Spans
from spont.app.editing.toml_text import NotEditable, parsed, value_at, with_value
from spont.examples import example
from spont.model.key_tables import tables
from spont.model.sequence import phase_names

JOB = """title = "lera"  # lera
[materials."lös"]
gamma = 17
[materials]
lera = { gamma = 18 }

[ground]
layers = [
  { material = "lös" },  # hål 1
  { material = 'lera', top = -4 },  # hål 2
  { material = "lös", top = -9 }  # hål 3
]

# Etapp 1
[[phases]]
name = "spont"
materials = { lera = "lös" }

# Etapp 2
[[phases]]
name = "schakt"
[phases.excavate]
level = -2  # m

# Etapp 3
[[phases]]
name = "last"
after = "schakt"

# Mätningar
[measured.schakt]
"""
# Each key that can refer to a material or a member. Every name starts with x.
EVERY_USE = """
materials.xsoil = {}
ground.layers = [{ Material = "xsoil" }]
regions.xberm.material = "xsoil"
plates.xwall = {}
anchors.xtie = { plate = "xwall", to = ["xwall", -1] }
anchors.xbar = { to = { plate = "xwall" } }
struts.xprop = { plate = "xwall", to = { plate = "xwall" } }
struts.xslab = { to = ["xwall", -1] }
loads.xroad = {}
waling.plate = "xwall"
initial.activate = "xroad"
hand.bed.xsoil = {}
measured.a = { ux.xwall = [], supports.xtie = 1 }
[design]
plates.xwall = {}
slabs.xwall = {}
anchors.xtie = {}
struts.xprop = {}
walings.xprop = {}
[[phases]]
activate = ["xwall", "xberm"]
deactivate = "xtie"
limit_load = "xroad"
prestress.xtie = 1
temperature.xprop = 1
properties.xwall.EI = 1
materials = { xberm = "xsoil", xsoil = "xsoil" }
pore_pressure = { xberm = "dry", xsoil = "dry" }
[[phases.then]]
activate = ["xprop"]
"""


def named(text, location, name):
    return with_name(text, Key.at(parsed(text), (*location, "name")), name)


@pytest.mark.parametrize("name", ["dingersjo", "gamlestaden"])
def test_each_value_is_found_in_the_text(name):
    text = example(name).decode()
    data = tomllib.loads(text)
    for path, place in Spans(text).values.items():
        assert tomllib.loads(f"a = {text[place]}")["a"] == value_at(data, path)


def test_every_reference_follows_a_new_name():
    text = EVERY_USE
    for table, names in tomllib.loads(text).items():
        for name in (name for name in names if can_be_renamed((table, name))):
            text = renamed(text, (table, name), f"å {name[1:]}")
    expected = json.dumps(tomllib.loads(EVERY_USE)).replace('"x', '"å ')
    assert tomllib.loads(text) == json.loads(expected)


def test_a_new_key_that_takes_a_name_is_not_overlooked():
    fields = ((key, own) for table in tables().values() for key, own in table.model_fields.items())
    with_names = {key for key, own in fields if "<class 'str'>" in repr(own) or "str," in repr(own)}
    words = "file sheet columns layer title source profile profiles routes points model name"
    tested = "after each sections section geogrids embedded drains wells displacements"
    assert {key for key in with_names if key not in EVERY_USE + words + tested} == set()


def test_renaming_leaves_comments_and_other_things_of_that_name():
    expected = JOB.replace("lera =", "silt =").replace("'lera'", '"silt"')
    assert renamed(JOB, ("materials", "lera"), "silt") == expected
    both = JOB + '[regions.lera]\nmaterial = "lera"\n'  # the phase then means the region
    assert 'materials = { lera = "lös" }' in renamed(both, ("materials", "lera"), "silt")
    assert 'materials = { berm = "lös" }' in renamed(both, ("regions", "lera"), "berm")


@pytest.mark.parametrize(
    ("more", "name"), [("", "lös"), ("[regions.berm]", "berm"), ('[mesh]\nfile = "a.msh"', "silt")]
)
def test_a_name_that_is_taken_or_may_stand_in_another_file_is_refused(more, name):
    with pytest.raises(NotEditable):
        renamed(JOB + more, ("materials", "lera"), name)


def test_references_follow_a_phase_but_never_to_another_of_that_name():
    assert named(JOB, ("phases", 1), "dig") == JOB.replace("schakt", "dig")
    twice = named(JOB, ("phases", 1), "spont")
    assert twice == JOB.replace('name = "schakt"', 'name = "spont"')


def test_references_follow_a_repeated_phase_and_a_section():
    text = named(example("gamlestaden").decode(), ("phases", 3), "schakt")
    text = named(text, ("waling", "sections", 4), "mitt")
    model = spont.Model.model_validate(tomllib.loads(text))
    assert (model.phases[4].after, model.phases[4].ultimate.section) == ("schakt mitt", "mitt")
    assert Key.at(parsed(text)).phase_names == phase_names(model)


def test_a_phase_moves_with_its_comments_and_its_tables():
    head, first, second, rest = JOB.split("# Etapp")
    moved = swapped(JOB, ("phases",), 0)
    assert moved == "# Etapp".join([head, second, first, rest])
    assert swapped(swapped(JOB, ("phases",), 1), ("phases",), 1) == JOB


def test_layers_change_their_soils_and_keep_their_levels():
    moved = swapped(JOB, ("ground", "layers"), 0)
    assert (
        """{ material = 'lera' },  # hål 2\n  { material = "lös", top = -4 },  # hål 1""" in moved
    )
    assert "{ material = 'lera', top = -9 }  # hål 2" in swapped(JOB, ("ground", "layers"), 1)


@pytest.mark.parametrize(
    ("path", "value"),
    [(("phases", 1), {"name": "a"}), (("phases", 3), {"name": "a"}), (("phases", 0, "days"), 1)],
)
def test_what_is_added_does_not_part_a_comment_from_its_table(path, value):
    new = with_value(JOB, path, value, insert=len(path) == 2)
    assert '\n\n# Etapp 2\n[[phases]]\nname = "schakt"' in new and "# Mätningar\n[measured" in new
