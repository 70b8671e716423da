"""Generated and damaged input ends in a model or in a message, never in anything else."""

import copy
import io
import json
import tomllib
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spont
from spont.examples import example, model_names
from spont.model.source.toml import Parser
from tests.models import SAND, dig, pit
from tests.spont.model.test_bad_input import GOOD
from tests.spont.model.test_other_files import BASE, SWEDISH, drawn, layers, section, workbook

CASES = [example(name) for name in model_names()]
SCRAPS = [
    *(bytes([b]) for b in b"[]{}\"',;.=#\\\n\r -0e\x00\xe5"),
    b"",
    b"\xef\xbb\xbf",
    b"9" * 400,
]
SCRAPS += [b"1e999", b"nan", b"true", b"[[phases]]\n", b"{file = 1}", b'"""', b"\n[a.b]\n", b"file"]

damage = st.lists(
    st.tuples(st.randoms(use_true_random=True), st.integers(0, 9), st.sampled_from(SCRAPS)),
    min_size=1,
    max_size=3,
)
numbers = st.sampled_from(
    [0, 1, -1, 0.004, -3.004, 2.5, -7, 10, -20, 89.9, 1e-9, 1e7, 1e30, 10**400]
)
keys = st.sampled_from(["x", "file", "level", "name", "then", "wall", "Soil", "", 'a."b', "å"])
values = st.recursive(
    numbers | keys | st.booleans(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=2),
    max_leaves=5,
)


def damaged(content, blows):
    for draw, width, scrap in blows:
        at = draw.randrange(len(content) + 1)
        content = content[:at] + scrap + (content[at + width :] if width < 9 else b"")
    return content


def slots(value):
    entries = value.items() if isinstance(value, dict) else enumerate(value)
    for key, entry in entries:
        yield value, key
        if isinstance(entry, dict | list):
            yield from slots(entry)


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("any")


def loaded(folder, content):
    """The model, which then survives its own dump, or None if every fault has its file."""
    (folder / "model.toml").write_bytes(content)
    try:
        model = spont.load(folder / "model.toml")
    except spont.ModelError as error:
        assert error.faults and all(fault.file and fault.cause for fault in error.faults)
        return None
    assert spont.Model(**model.model_dump()) == model
    return model


@settings(max_examples=150)
@given(st.sampled_from(CASES), damage)
def test_a_damaged_file(folder, content, blows):
    loaded(folder, damaged(content, blows))


@settings(max_examples=150)
@given(st.sampled_from(CASES), damage)
def test_valid_toml_means_to_our_parser_what_it_means_to_tomllib(content, blows):
    try:
        text = damaged(content, blows).decode().replace("\r\n", "\n")
        expected = tomllib.loads(text)
    except ValueError:
        return
    parser = Parser(text)
    if not any("decimal comma" in fault.cause for fault in parser.faults):
        assert (repr(parser.data), parser.faults) == (repr(expected), [])


@settings(max_examples=150)
@given(st.sampled_from(CASES), st.randoms(use_true_random=True), st.lists(values, max_size=3))
def test_any_value_under_any_key(folder, content, draw, replacements):
    data = tomllib.loads(content.decode())
    for value in replacements:
        holder, key = draw.choice(list(slots(data)))
        holder[key] = value
    loaded(folder, "\n".join(f"{key} = {toml(value)}" for key, value in data.items()).encode())


@settings(max_examples=80)
@given(st.randoms(use_true_random=True), st.lists(numbers, min_size=1, max_size=2))
def test_any_number_in_a_model_meshes_or_is_refused(draw, replacements):
    data = copy.deepcopy(GOOD)
    del data["mesh"]
    for number in replacements:
        holder, key = draw.choice([(h, k) for h, k in slots(data) if type(h[k]) in (int, float)])
        holder[key] = number
    with suppress(spont.ModelError):
        assert spont.check(spont.Model(**data, mesh={"order": 2})).mesh.elements > 0


near = st.builds(lambda metres, mm: metres + mm / 1000, st.integers(-4, 0), st.integers(-15, 15))


@settings(max_examples=40)
@given(st.lists(near, min_size=9, max_size=9))
def test_levels_that_nearly_meet_always_mesh(levels):
    a, b, c, d, e, f, g, h, i = levels
    model = pit(SAND, dig(c - 1), wall={"top": d % 0.02 - 0.01, "toe": e - 5}, water=f)
    model["ground"]["layers"] += [
        {"material": "soil", "top": [[-20, a], [g, b], [10, a - 1]]},
        {"material": "soil", "top": [[h, i - 2], [10, -5]]},
    ]
    with suppress(spont.ModelError):
        model = spont.Model(**model)
    if isinstance(model, spont.Model):
        assert spont.check(model).mesh.elements > 0


@settings(max_examples=150)
@given(damage)
def test_a_damaged_table(folder, blows):
    (folder / "soil.csv").write_bytes(damaged(SWEDISH.encode(), blows))
    loaded(folder, (BASE + layers()).encode())


@settings(max_examples=40)
@given(damage, st.sampled_from(["xl/worksheets/sheet2.xml", "xl/workbook.xml"]))
def test_a_damaged_workbook(folder, blows, part):
    workbook(whole := io.BytesIO())
    with zipfile.ZipFile(whole) as old, zipfile.ZipFile(folder / "soil.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), blows if name == part else []))
    loaded(folder, (BASE + layers(file="soil.xlsx")).encode())


@settings(max_examples=40)
@given(damage)
def test_a_damaged_drawing(folder, blows):
    section(path := folder / "s.dxf", version="R12")
    head, entities = path.read_bytes().split(b"ENTITIES")
    path.write_bytes(head + b"ENTITIES" + damaged(entities, blows))
    loaded(folder, (BASE + drawn(', unit = "m"')).encode())
