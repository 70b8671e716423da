"""Changes by the forms keep the user's text, and never overwrite someone else's change."""

import math
import os
import tomllib

import pytest

from spont.app.editing.keys import Key
from spont.app.editing.model_file import ModelFile
from spont.app.editing.toml_text import NotEditable, parsed, with_value
from spont.app.editing.typed_values import shown, shown_points, typed, typed_points
from spont.app.tasks.section import sketch
from spont.examples import example, model_names
from spont.model.key_tables import tables

STARTER = example("starter").decode()


def every_key(key):
    yield key
    for child in key.children.values():
        yield from every_key(child) if child.value is not None else [child]


@pytest.mark.parametrize("name", model_names())
def test_every_value_of_an_example_has_a_field_that_gives_it_back(name):
    text = example(name).decode()
    fields = [
        key for key in every_key(Key.at(parsed(text))) if not key.children or key.value is True
    ]
    rebuilt = {"format": 1}
    for key in (key for key in fields if key.value is not None):
        value = key.value
        if key.kind in ("value", "points"):
            read, write = (typed, shown) if key.kind == "value" else (typed_points, shown_points)
            value = read(write(value))
        holder = rebuilt
        for part in key.path[:-1]:
            holder = holder.setdefault(part, {})
        holder[key.path[-1]] = value.unwrap() if hasattr(value, "unwrap") else value

    def as_lists(value):
        if not isinstance(value, dict):
            return value
        inner = {key: as_lists(entry) for key, entry in value.items()}
        return [*inner.values()] if 0 in inner else inner

    assert as_lists(rebuilt) == tomllib.loads(text)


def test_every_key_of_the_schema_has_a_field():
    found = set()

    def visit(key):
        if key.kind in ("entries", "list"):
            visit(key.entry("a" if key.kind == "entries" else 0))
        elif key.children and len(key.location) < 6:
            found.update(key.children)
            for child in key.children.values():
                visit(child)

    materials = "\n".join(
        f'materials.{model}.model = "{model}"'
        for model in ("hardening-soil", "soft-soil", "ngi-adp")
    )
    root = Key.at(parsed(f"{materials}\ndesign.factors = {{}}"))
    for key in root, *root.children["materials"].children.values():
        visit(key)
    typed_whole = "FileReference", "Head", "Ratio", "PlateLevel"
    own = (table for name, table in tables().items() if name not in typed_whole)
    assert {key for table in own for key in table.model_fields} - found == {"format"}


@pytest.mark.parametrize("name", ["starter", "gamlestaden", "dingersjo"])
def test_whatever_is_added_to_a_file_leaves_its_lines_as_they_were(name):
    text = example(name).decode()
    for path, value in [
        (("materials", "lera å"), {}),
        (("geogrids", "mat"), {}),
        (("plates", "second"), {}),
        (("phases", 1), {"name": "new"}),
        (("phases", 0, "excavate", "level"), -1),
        (("solver", "steps"), 3),
        (("points", "corner"), [0, 1]),
    ]:
        new = with_value(text, path, value, insert=path == ("phases", 1))
        lines = iter(new.splitlines())
        assert all(line in lines for line in text.splitlines() if line), path
        assert Key.at(parsed(new), path).value == value


def test_a_changed_value_keeps_its_comment_and_its_notation():
    new = with_value(STARTER, ("materials", "fill", "gamma"), typed("1.9e1"))
    assert new == STARTER.replace("gamma = 18  ", "gamma = 1.9e1  ")


def test_a_removed_table_leaves_the_comment_on_what_follows():
    new = with_value(STARTER, ("points",), None)
    assert "street" not in new and "# Soil is there from the start" in new


def test_a_key_in_another_case_is_found_and_not_doubled():
    key = Key.at(parsed("[Materials.a]\nGAMMA = 18"), ("materials", "a", "gamma"))
    assert (key.value, key.path) == (18, ("Materials", "a", "GAMMA"))


@pytest.mark.parametrize("text", ["1,5", "0,5, 10", "20 MPa", "1 # 2", "1\nx = 2 = 3", "-"])
def test_what_is_doubtful_stays_text_for_the_model_to_refuse(text):
    assert isinstance(typed(text), str)
    assert isinstance(typed_points(f"0 0\n{text} 1"), str)


@pytest.fixture
def file(tmp_path):
    (tmp_path / "wall.toml").write_bytes(b"\xef\xbb\xbf" + STARTER.replace("\n", "\r\n").encode())
    return ModelFile(tmp_path / "wall.toml", tmp_path / "results" / "before.toml")


def set_gamma(file, value, version=None):
    path = "materials", "fill", "gamma"
    file.edit(lambda text: with_value(text, path, value), version or file.version, path)


def test_a_field_that_is_emptied_and_filled_is_one_step_and_keeps_the_rest_of_the_file(file):
    original = file.path.read_bytes()
    for value in None, 1, 19:
        set_gamma(file, value)
    assert file.path.read_bytes() == original.replace(b"gamma = 18", b"gamma = 19")
    assert (file.path.parent / "results" / "before.toml").read_bytes() == original
    file.undo()
    assert file.path.read_bytes() == original and not file.can_undo
    file.redo()
    assert b"gamma = 19" in file.path.read_bytes()


@pytest.mark.parametrize("outside", [b"title = 'theirs'", b"#" * 3_000_000])
def test_a_change_from_outside_is_never_overwritten(file, outside):
    set_gamma(file, 19)
    seen = file.version
    file.path.write_bytes(outside)
    for change in lambda: set_gamma(file, 20, seen), lambda: file.retype("# mine", seen):
        with pytest.raises(NotEditable):
            change()
    if len(outside) < 100:
        file.undo()
        assert file.path.with_name("wall.unsaved.toml").read_text() == "# mine"
    assert file.path.read_bytes() == outside


def test_a_file_that_an_editor_has_just_emptied_is_neither_shown_nor_overwritten(file):
    text = file.text
    file.path.write_bytes(b"")
    assert not file.follow_outside() and file.text == text
    with pytest.raises(NotEditable):
        set_gamma(file, 20)
    os.utime(file.path, (1e9, 1e9))  # it has stayed empty
    assert file.follow_outside() and file.text == ""


@pytest.mark.parametrize("name", model_names())
def test_every_example_is_drawn_with_handles_at_their_own_values(tmp_path, name):
    text = example(name).decode()
    found = sketch(tmp_path / "a.toml", text, "", True)
    assert not found.errors and found.drawing.targets and found.drawing.handles
    for handle in found.drawing.handles:
        value = tomllib.loads(text)
        for part in handle.location:
            value = value[part]
        x, y = handle.point
        if (bar := handle.bar) is None:
            assert value == {"x": x, "y": y, "xy": [x, y]}[handle.axes]
        else:  # as page.js places it
            angle = math.radians(bar.angle)
            end = bar.x + bar.side * value * math.cos(angle), bar.y - value * math.sin(angle)
            assert end == pytest.approx((x, y))


def test_the_end_of_a_strut_gives_its_length_and_an_angle_only_if_it_is_tilted(tmp_path):
    handles = sketch(tmp_path / "a.toml", STARTER, "", True).drawing.handles
    end = next(own for own in handles if own.location == ("struts", "prop", "length"))
    assert end.moved(STARTER, [8, 0]) == STARTER.replace("length = 10", "length = 8")
    assert tomllib.loads(end.moved(STARTER, [8, 20]))["struts"]["prop"]["angle"] == 20


def test_fields_have_their_units_choices_and_plain_defaults():
    root = parsed(example("dingersjo").decode())
    assert Key.at(root, ("phases", 3, "prestress", "upper")).words[1] == "kN"
    assert "AZ 18-700" in Key.at(root, ("plates", "wall", "profile")).choices
    assert not any("](" in "".join(key.words) for key in every_key(Key.at(root, ("materials",))))


def test_each_line_that_is_typed_in_the_text_is_a_step_to_undo(file):
    for old, new in ("toe = -11", "toe = -1"), ("toe = -1", "toe = -12"), ("q = 10", "q = 20"):
        file.retype(file.text.replace(old, new), file.version)
    file.undo()
    assert file.text == STARTER.replace("toe = -11", "toe = -12")


def test_a_swedish_name_without_quotes_can_be_edited():
    text = '[materials.morän]  # på berg\ngamma = 21\n[ground]\nlayers = [{ material = "morän" }]\n'
    new = with_value(text, ("materials", "morän", "gamma"), 22)
    assert new == text.replace("21", "22").replace(".morän", '."morän"')
