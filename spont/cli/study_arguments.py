"""The arguments of `spont sweep` and `spont search`."""

import argparse
import re
from decimal import Decimal
from typing import Any

import spont
from spont.cli.arguments import add_model_and_folder

_DISTRIBUTIONS = {"normal": "Normal", "lognormal": "LogNormal", "uniform": "Uniform"}
_FORMS = "normal(MEAN, SD), normal(MEAN, SD, LOW, HIGH), lognormal(MEAN, SD) or uniform(LOW, HIGH)"
_LONGEST_RANGE = 100_000


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments that a sweep and a search share."""
    add_model_and_folder(parser)
    parser.add_argument(
        "--require",
        action="append",
        default=[],
        metavar="CRITERION",
        help='what a run must meet besides standing, such as "F>=1.5"; give it once for each',
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="processes (one for each core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this dask cluster instead")
    parser.add_argument("--fresh", action="store_true", help="make every run, even if it is stored")


def study_options(options: argparse.Namespace) -> dict[str, Any]:
    """Give the shared options as keywords for `spont.sweep` or `spont.search`."""
    return {name: getattr(options, name) for name in ("require", "workers", "scheduler", "fresh")}


def setting(text: str) -> tuple[str, str]:
    """Split KEY=VALUES at the first equals sign that is outside quotes."""
    found = re.fullmatch(r"""((?:"[^"]*"|[^="])+)=(.*\S.*)""", text, re.DOTALL)
    if found is None:
        raise argparse.ArgumentTypeError(f"write it as in materials.sand.phi=30,32, not {text!r}")
    return found[1].strip(), found[2].strip()


def values_of(key: str, text: str) -> Any:
    """Read the VALUES of `--set` as a distribution, or else as a list.

    A list may hold ranges, bare words, and values as a model file has them.
    """
    if found := re.fullmatch(r"(\w+)\((.*)\)", text):
        return _distribution(key, found[1], found[2].split(","))
    values: list[Any] = []
    for entry in _entries(text):
        if re.fullmatch(r"[-+\d.eE\s]+(:[-+\d.eE\s]+)+", entry):
            values += _range(key, entry)
        elif (value := _toml(entry)) is not None:
            values.append(value)
        elif re.fullmatch(r"[-\d.]+[;\s]+[-\d.;\s]+", entry):
            raise spont.ModelError.at(key, "takes commas between values, and a decimal point")
        elif not entry or entry[0] in "[{\"'":
            raise spont.ModelError.at(key, f"cannot read the values {text}")
        else:
            values.append(_number_or_word(entry))
    return values


def _entries(text: str) -> list[str]:
    """Parted at the commas that are outside quotes and brackets."""
    entries, depth = [""], 0
    for piece in re.findall(r""""[^"]*"|'[^']*'|.""", text, re.DOTALL):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece == "," and not depth:
            entries.append("")
        else:
            entries[-1] += piece
    return [entry.strip() for entry in entries]


def _toml(text: str) -> Any:
    import tomllib

    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return None


def _number_or_word(entry: str) -> float | str:
    """TOML refuses some numbers that people type, such as .5 and 30."""
    try:
        return float(entry.replace("−", "-"))
    except ValueError:
        return entry


def _range(key: str, entry: str) -> list[float]:
    """In decimals, so that 0.1:0.3:0.1 ends on 0.3. The step's sign does not matter."""
    try:
        first, last, step = map(Decimal, entry.split(":"))
        step = abs(step).copy_sign(last - first)
        count = int((last - first) / step) + 1
    except (ValueError, ArithmeticError):
        raise spont.ModelError.at(key, f"write a range as FIRST:LAST:STEP, not {entry}") from None
    if count > _LONGEST_RANGE or (count == 1 and first != last):
        size = "small" if count > 1 else "large"
        raise spont.ModelError.at(key, f"the step is too {size} in {entry} (FIRST:LAST:STEP)")
    values = (first + index * step for index in range(count))
    return [int(value) if value == int(value) else float(value) for value in values]


def _distribution(key: str, name: str, arguments: list[str]) -> Any:
    try:
        kind = getattr(spont, _DISTRIBUTIONS[name.lower()])
        first, second, *limits = map(float, arguments)
        cut = dict(zip(("low", "high"), limits, strict=True)) if limits else {}
        return kind(first, second, **cut)
    except spont.ModelError as error:
        raise spont.ModelError.at(key, error.faults[0].cause) from None
    except (KeyError, ValueError, TypeError):
        raise spont.ModelError.at(key, f"write a distribution as {_FORMS}") from None
