"""The processes that are timed. Each runs in a new folder, so that nothing stored is used."""

import csv
import json
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from benchmarks.peers import ROOT, peer_command
from benchmarks.timing import Timing, Unmeasured, timed

CORES = 2  # that every process is held to, so that ratios carry over to larger machines
_SPONT = sys.executable, "-m", "spont"
# With its bytecode kept, as an installed spont and the peers have theirs.
_THIS_SPONT = {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": ""}
_COMPILING = "Compiling"


@dataclass(frozen=True)
class Measured:
    timing: Timing
    answer: str
    facts: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Trial:
    name: str
    measure: Callable[[Path], Measured] = field(compare=False)
    once: bool = False  # too slow to repeat


def peer(program: str, case: str, once: bool = True) -> Trial:
    def measure(folder: Path) -> Measured:
        command = peer_command(program, case)
        timing = timed(*command, folder=folder, cores=CORES, MPLBACKEND="Agg", PYTHONPATH="")
        return Measured(timing, timing.last_line)

    return Trial(f"{program}, {case}", measure, once)


def run(case: str, once: bool = False) -> Trial:
    return Trial(f"spont, {case}", lambda folder: _run(_case(case), folder), once)


def without_deep_factor(case: str) -> Trial:
    def measure(folder: Path) -> Measured:
        text, model = _case(case).read_text(encoding="utf-8"), folder / f"{case}.toml"
        model.write_text(text.replace("{ deep = true }", "true"), encoding="utf-8")
        return _run(model, folder)

    return Trial(f"spont, {case}", measure)


def design(case: str) -> Trial:
    def measure(folder: Path) -> Measured:
        timing = _compiled(folder, *_SPONT, "design", _case(case), "--out", "results")
        content = json.loads((folder / "results" / "design.json").read_bytes())
        return Measured(timing, f"the design {content['verdict']}")

    return Trial(f"spont, design of {case}", measure, once=True)


def bounded(case: str) -> Trial:
    """With bounds on F in the case's last table, which is its last phase."""

    def measure(folder: Path) -> Measured:
        text, model = _case(case).read_text(encoding="utf-8"), folder / f"{case}.toml"
        asked = "" if "safety = true" in text else "safety = true\n"
        model.write_text(f"{text}\n{asked}bounds = true\n", encoding="utf-8")
        return _run(model, folder)

    return Trial(f"spont, {case} with bounds", measure)


def first_run(case: str) -> Trial:
    def measure(folder: Path) -> Measured:
        empty = {"NUMBA_CACHE_DIR": str(folder / "kernels"), **_THIS_SPONT}
        command = *_SPONT, "run", _case(case), "--out", "results"
        timing = timed(*command, folder=folder, cores=CORES, **empty)
        return Measured(timing, _answer(folder), {"told": _COMPILING in timing.output})

    return Trial(f"spont, {case}, first run", measure, once=True)


def refined(case: str, unknowns: int, once: bool = False) -> Trial:
    def measure(folder: Path) -> Measured:
        text, model = _case(case).read_text(encoding="utf-8"), folder / f"{case}.toml"
        mesh = f"[mesh]\nsize = {_size_for(case, unknowns)}"
        model.write_text(f"{text}\n{mesh}\n", encoding="utf-8")
        return _run(model, folder)

    return Trial(f"spont, {case} with {unknowns:,} unknowns", measure, once)


def help_text() -> Trial:
    return Trial("spont --help", lambda folder: Measured(_compiled(folder, *_SPONT, "--help"), ""))


def sweep(case: str, key: str, angle: float, runs: int, cores: int) -> Trial:
    def measure(folder: Path) -> Measured:
        angles = ",".join(f"{angle + 2 * index / runs:.3f}" for index in range(runs))
        options = "--set", f"{key}={angles}", "--workers", str(cores), "--fresh"
        command = *_SPONT, "sweep", _case(case), "--out", "results", *options
        timing = _compiled(folder, *command, cores=cores)
        with (folder / "results" / "sweep.csv").open(encoding="utf-8", newline="") as table:
            moments = [float(row["plates.wall.M_abs_max"]) for row in csv.DictReader(table)]
        return Measured(timing, f"M = {min(moments):.0f} to {max(moments):.0f} kNm/m")

    return Trial(f"spont, {runs} runs of {case} on {cores} core{'s' * (cores > 1)}", measure)


def report(analysis: Trial) -> Trial:
    """Of the results that the other trial left earlier in the same round."""

    def measure(folder: Path) -> Measured:
        results = folder.parent / analysis.name / "results"
        timing = _compiled(folder, *_SPONT, "report", results)
        size = (results / "report.html").stat().st_size / 1e6
        return Measured(timing, f"{size:.1f} MB", {"size": size})

    return Trial(f"{analysis.name}, its report", measure)


def within_process(name: str, *arguments: str) -> Trial:
    """One of benchmarks/within.py, which times a part of its own work."""

    def measure(folder: Path) -> Measured:
        timing = _compiled(folder, sys.executable, "-m", "benchmarks.within", *arguments)
        facts = json.loads(timing.last_line)
        return Measured(timing, facts.pop("answer"), facts)

    return Trial(f"spont, {name}", measure)


def _case(name: str) -> Path:
    return ROOT / "cases" / f"{name}.toml"


def _compiled(folder: Path, *command: str | Path, cores: int = CORES) -> Timing:
    """A run that had to compile kernels is not counted."""
    timing = timed(*command, folder=folder, cores=cores, **_THIS_SPONT)
    if _COMPILING in timing.output:
        timing = timed(*command, folder=folder, cores=cores, **_THIS_SPONT)
    return timing


def _run(model: Path, folder: Path) -> Measured:
    timing = _compiled(folder, *_SPONT, "run", model, "--out", "results", "--fresh")
    stored = sum(path.stat().st_size for path in (folder / "results").rglob("*") if path.is_file())
    return Measured(timing, _answer(folder), {"disk": stored / 1e6})


def _answer(folder: Path) -> str:
    summary = json.loads((folder / "results" / "summary.json").read_bytes())
    last = summary["phases"][-1]
    words = [
        f"M = {plate['M_abs_max']:.0f} kNm/m, ux = {1e3 * plate['ux_abs_max']:.0f} mm"
        for plate in last["plates"].values()
    ]
    words += [f"F = {last['safety_factor']:.2f}"] if last["safety_factor"] else []
    if bounds := (last["safety"] or {}).get("bounds"):
        words.append(f"bounds {bounds['lower']:.3f} and {bounds['upper']:.3f}")
    return ", ".join([*words, f"{summary['mesh']['dofs']:,} unknowns"])


@cache
def _size_for(case: str, unknowns: int) -> float:
    """The element size that gives a case that many unknowns, or up to 4% more."""
    size, power, before = 1.0, 2.0, None
    for _ in range(12):
        command = sys.executable, "-m", "benchmarks.within", "unknowns", case, str(size)
        found = int(timed(*command, folder=ROOT).last_line)
        if unknowns <= found <= 1.04 * unknowns:
            return size
        if before is not None:
            power = min(max(math.log(found / before[1]) / math.log(before[0] / size), 1), 2.5)
        before, size = (size, found), size * (found / (1.02 * unknowns)) ** (1 / power)
    raise Unmeasured(f"no element size gives {unknowns:,} unknowns")
