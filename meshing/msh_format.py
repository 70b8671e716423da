"""Parse Gmsh's MSH formats 2.2 and 4.1, as text or binary, by the Gmsh reference manual.

meshio drops signed members of groups, keeps one group of each name, and cannot read partitions.
Gmsh's own reader also runs scripts, and a damaged file can make it end the process.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from meshing.triangulation import Floats, Ints, MeshError

# The dimension and the number of nodes, by Gmsh's element type.
_POINTS_AND_LINES = {15: (0, 1), 1: (1, 2), 8: (1, 3), 26: (1, 4), 27: (1, 5)}
_SHAPES = _POINTS_AND_LINES | {2: (2, 3), 9: (2, 6), 21: (2, 10), 23: (2, 15)}
_OTHER_SHAPES = {
    "quadrangles": (3, 10, 16, 36, 37, 39, 40),
    "volume elements": (4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30),
    "incomplete triangles": (20, 22, 24),
    "elements of a higher order": (25, 28, 42, 43, 44, 45, 46, 62, 63, 64, 65, 66),
}
_SECTION = re.compile(rb"\$(\w+)[ \t\r]*\n")

Key = tuple[int, int]  # the dimension and the tag of an entity or of a physical group


class Block(NamedTuple):
    """Elements of one type that are in the same physical groups."""

    dimension: int
    groups: frozenset[int]
    nodes: Ints  # (elements, nodes), with the corners first


class MshFile(NamedTuple):
    """What a file holds. Nodes are numbered by their rows in `points`."""

    points: Floats  # (nodes, 3)
    blocks: list[Block]
    names: dict[Key, str]  # of the physical groups
    unsaved: list[int]  # surfaces of the geometry that have no elements; only format 4.1 tells


class _Entity(NamedTuple):
    groups: frozenset[int]
    parent: Key  # the entity that a partition was cut from, or else the entity itself
    partitions: frozenset[int]


class _Numbers:
    """The numbers of one section in turn. `size` is the bytes of a binary file's size_t, or 0."""

    def __init__(self, body: bytes, size: int) -> None:
        self._types = {"int": "<i4", "size": f"<u{size}", "float": "<f8"} if size else None
        self._data: Any = body if size else np.fromstring(body, sep=" ")
        self._at = 0

    def take(self, kind: str, count: int) -> Any:
        """Read `count` numbers of the kind "int", "size" or "float"."""
        width = np.dtype(self._types[kind]).itemsize if self._types else 1
        start, self._at = self._at, self._at + count * width
        if not start <= self._at <= len(self._data):
            raise ValueError("a section has fewer numbers than it says")
        values = self._data[start : self._at]
        values = np.frombuffer(values, self._types[kind]) if self._types else values
        with np.errstate(invalid="ignore"):
            return values if kind == "float" else values.astype(np.int64)

    def one(self, kind: str) -> int:
        """Read one whole number."""
        return int(self.take(kind, 1)[0])

    def tags(self) -> frozenset[int]:
        """Read a count and so many tags. A minus sign only gives a direction."""
        return frozenset(np.abs(self.take("int", self.one("size"))).tolist())

    def finish(self) -> None:
        """Make sure that nothing is left."""
        if self._at < len(self._data):
            raise ValueError("a section has more numbers than it says")


def parse_msh(content: bytes) -> MshFile:
    """Parse the bytes of a file, or raise `MeshError`."""
    try:
        sections = _sections(content)
        version, binary, size, *one = sections["MeshFormat"].decode("latin-1").split()
        if version not in ("2", "2.0", "2.1", "2.2", "4.1"):
            raise ValueError(f"it is in format {version[:8]}")
        if binary == "1" and (one != ["\1\0\0\0"] or size not in ("4", "8")):
            raise ValueError("its binary numbers are of an unknown kind")
        read = _format_4 if version == "4.1" else _format_2
        tags, points, blocks, unsaved = read(sections, int(size) if binary == "1" else 0)
        return MshFile(points, _by_rows(blocks, tags), _names(sections), unsaved)
    except KeyError as error:
        cause = f"it has no ${error.args[0]}"
    except (ValueError, IndexError) as error:
        cause = str(error)[:80]
    raise MeshError(f"it cannot be read as a Gmsh mesh ({cause}); save it in format 2.2 or 4.1")


def _sections(content: bytes) -> dict[str, bytes]:
    found, at = dict[str, bytes](), 0
    while heading := _SECTION.search(content, at):
        name = heading[1].decode()
        if (end := content.find(b"$End" + heading[1], heading.end())) < 0:
            raise ValueError(f"${name} has no end")
        if name in found and name in ("Nodes", "Elements"):
            raise ValueError("it holds more than one mesh")
        found[name], at = content[heading.end() : end].removesuffix(b"\n"), end + 4
    return found


def _names(sections: dict[str, bytes]) -> dict[Key, str]:
    body, names = sections.get("PhysicalNames", b""), {}
    try:
        text = body.decode()
    except UnicodeDecodeError:
        text = body.decode("cp1252")
    for line in filter(str.strip, text.strip().split("\n")[1:]):
        dimension, tag, name = line.strip().split(maxsplit=2)
        names[int(dimension), abs(int(tag))] = name.removeprefix('"').removesuffix('"')
    return {key: name for key, name in names.items() if name}


def _shape(kind: int) -> tuple[int, int]:
    if kind not in _SHAPES:
        known = (name for name, kinds in _OTHER_SHAPES.items() if kind in kinds)
        found = next(known, f"elements of Gmsh's type {kind}")
        raise MeshError(f"it must hold triangles of one order, from 1 to 4, but holds {found}")
    return _SHAPES[kind]


def _format_2(sections: dict[str, bytes], size: int) -> tuple[Ints, Floats, list[Block], list[int]]:
    if "ParametricNodes" in sections:
        raise MeshError("it has parametric nodes; save it without Mesh.SaveParametric")
    count, _, body = sections["Nodes"].lstrip().partition(b"\n")
    if size:
        nodes = np.frombuffer(body, [("tag", "<i4"), ("point", "<f8", 3)], int(count))
        tags, points = nodes["tag"], nodes["point"]
    else:
        table = np.fromstring(body, sep=" ").reshape(int(count), 4)
        tags, points = table[:, 0], table[:, 1:]
    rows = defaultdict(list)
    for kind, group, element in _elements_2(sections["Elements"], bool(size)):
        rows[kind, abs(group)].append(element)
    blocks = [
        Block(_shape(kind)[0], frozenset([group]), np.array(elements))
        for (kind, group), elements in rows.items()
    ]
    return tags, points, blocks, []


def _elements_2(section: bytes, binary: bool) -> Iterator[tuple[int, int, list[int]]]:
    """The type, the physical group and the nodes. An element is repeated for each of its groups."""
    count, _, body = section.lstrip().partition(b"\n")
    values = (np.frombuffer(body, "<i4") if binary else np.fromstring(body, int, sep=" ")).tolist()
    at = alike = 0
    for _element in range(int(count)):
        if not binary:
            kind, tags = values[at + 1], values[at + 2]
        elif not alike:  # a heading, for so many elements of one type
            (kind, alike, tags), at = values[at : at + 3], at + 3
        first, alike = at + (1 if binary else 3), alike - 1
        at = first + max(tags, 0) + _shape(kind)[1]
        yield kind, values[first] if tags else 0, values[first + tags : at]
    if at != len(values):
        raise ValueError("$Elements does not have as many elements as it says")


def _format_4(sections: dict[str, bytes], size: int) -> tuple[Ints, Floats, list[Block], list[int]]:
    entities, ghosts, partitions = dict[Key, _Entity](), set[int](), 0
    if "Entities" in sections:
        entities |= _entities(_Numbers(sections["Entities"], size), partitioned=False)
    if "PartitionedEntities" in sections:
        numbers = _Numbers(sections["PartitionedEntities"], size)
        partitions = numbers.one("size")
        ghosts = set(numbers.take("int", 2 * numbers.one("size"))[::2].tolist())
        entities |= _entities(numbers, partitioned=True)
    numbers, blocks, saved = _Numbers(sections["Elements"], size), [], []
    for _ in range(numbers.take("size", 4)[0]):
        _, tag, kind = numbers.take("int", 3).tolist()
        (dimension, width), count = _shape(kind), numbers.one("size")
        nodes = numbers.take("size", count * (1 + width)).reshape(count, 1 + width)[:, 1:]
        entity = entities.get((dimension, tag), _Entity(frozenset(), (dimension, tag), frozenset()))
        # Ghosts, and the lines between partitions, are no part of the geometry.
        if count and entity.parent[0] == dimension and not (dimension == 2 and tag in ghosts):
            groups = entity.groups | entities.get(entity.parent, entity).groups
            blocks.append(Block(dimension, groups, nodes))
            saved += [entity] * (dimension == 2)
    numbers.finish()
    if partitions > 1 and len({part for entity in saved for part in entity.partitions}) == 1:
        raise MeshError(
            f"it holds only one of {partitions} partitions; "
            "save it without Mesh.PartitionSplitMeshFiles"
        )
    unsaved = {entity.parent for entity in entities.values()} - {entity.parent for entity in saved}
    surfaces = sorted(tag for dimension, tag in unsaved if dimension == 2)
    return *_nodes_4(_Numbers(sections["Nodes"], size)), blocks, surfaces


def _entities(numbers: _Numbers, partitioned: bool) -> dict[Key, _Entity]:
    found = {}
    for dimension, count in enumerate(numbers.take("size", 4).tolist()):
        for _ in range(count):
            key = parent = dimension, numbers.one("int")
            partitions = frozenset[int]()
            if partitioned:
                parent, partitions = (numbers.one("int"), numbers.one("int")), numbers.tags()
            numbers.take("float", 6 if dimension else 3)  # its bounding box, or its position
            found[key] = _Entity(numbers.tags(), parent, partitions)
            if dimension:
                numbers.tags()  # its boundary
    return found


def _nodes_4(numbers: _Numbers) -> tuple[Ints, Floats]:
    tags, points = [np.empty(0, np.int64)], [np.empty((0, 3))]
    for _ in range(numbers.take("size", 4)[0]):
        dimension, _, parametric = numbers.take("int", 3).tolist()
        count, width = numbers.one("size"), 3 + dimension * parametric
        tags.append(numbers.take("size", count))
        points.append(numbers.take("float", count * width).reshape(count, width)[:, :3])
    numbers.finish()
    return np.concatenate(tags), np.vstack(points)


def _by_rows(blocks: list[Block], tags: Ints) -> list[Block]:
    """The tags of nodes may have gaps, and be in any order."""
    known, rows = np.unique(tags, return_index=True)
    if len(known) < len(tags):
        raise ValueError("two nodes have the same number")
    if blocks and not np.isin(np.concatenate([b.nodes.ravel() for b in blocks]), known).all():
        raise ValueError("an element has a node that is not in the file")
    return [block._replace(nodes=rows[np.searchsorted(known, block.nodes)]) for block in blocks]
