"""Run spont and its peers in turn, and set each figure against its limit.

The peers are installed under .peers/. Sysala's Octave code and Smith & Griffiths's Fortran are left
out, as they are not on PyPI. The exit status is 1 if a target is missed or cannot be measured.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.targets import KRATOS, Figures, Target, benchmarks
from benchmarks.timing import Unmeasured
from benchmarks.trials import Measured, Trial


def main() -> int:
    options = _options()
    chosen = [benchmarks(options.small)[name] for name in options.names]
    trials = list(dict.fromkeys([KRATOS, *(t for benchmark in chosen for t in benchmark.trials)]))
    measured = _measure(trials, options.repeats)
    if KRATOS not in measured:
        return 1
    figures = {trial: _medians(rounds) for trial, rounds in measured.items()}
    print("| Run | Elapsed, s | CPU, s | Elapsed / K | CPU / K | Memory, MB | Answer |")
    print("|---|--:|--:|--:|--:|--:|---|")
    for trial, own in figures.items():
        cells = [f"{own[clock]:.2f}" for clock in ("elapsed", "cpu")]
        cells += [f"{own[clock] / figures[KRATOS][clock]:.2f}" for clock in ("elapsed", "cpu")]
        _print_row(trial.name, *cells, f"{own['megabytes']:.0f}", measured[trial][0].answer)
    targets = [target for benchmark in chosen for target in benchmark.targets]
    if targets:
        print("\n| Target | Measured | Limit | |\n|---|--:|--:|---|")
    met = [_judge(target, figures) for target in targets]
    if options.small:
        print("\nWith --small, the meshes, the sweep and the strips are not those of the targets.")
    return 0 if all(met) and len(measured) == len(trials) else 1


def _options() -> argparse.Namespace:
    known = benchmarks(small=False)
    usual = [name for name, benchmark in known.items() if not benchmark.slow]
    slow = [name for name in known if name not in usual]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    choices = f"by default {', '.join(usual)}; the slow ones are {', '.join(slow)}; or all"
    parser.add_argument("names", nargs="*", default=usual, metavar="NAME", help=choices)
    parser.add_argument("--repeats", type=int, default=3, help="the median is shown (3)")
    parser.add_argument("--small", action="store_true", help="small sizes, to try it out")
    options = parser.parse_args()
    options.names = list(known if "all" in options.names else dict.fromkeys(options.names))
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(known)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if sys.platform == "win32":
        parser.error("the benchmarks need Linux or macOS; on Windows, use WSL")
    return options


def _measure(trials: list[Trial], repeats: int) -> dict[Trial, list[Measured]]:
    """Round by round, so that a change in the machine's speed falls on all alike."""
    measured: dict[Trial, list[Measured]] = {trial: [] for trial in trials}
    for turn in range(repeats):
        with tempfile.TemporaryDirectory() as scratch:
            for trial in [trial for trial in measured if not (turn and trial.once)]:
                print(f"[{turn + 1}/{repeats}] {trial.name}", file=sys.stderr, flush=True)
                (folder := Path(scratch, trial.name)).mkdir()
                try:
                    measured[trial].append(trial.measure(folder))
                except Unmeasured as error:
                    print(error, file=sys.stderr)
                    del measured[trial]
                    if trial == KRATOS:
                        return {}
    return measured


def _medians(rounds: list[Measured]) -> Figures:
    figures = [
        {"elapsed": m.timing.elapsed, "cpu": m.timing.cpu, "megabytes": m.timing.megabytes}
        | m.facts
        for m in rounds
    ]
    return {name: median(own[name] for own in figures) for name in figures[0]}


def _judge(target: Target, figures: dict[Trial, Figures]) -> bool:
    limit = f"{'at least' if target.at_least else 'at most'} {target.limit:.3g} {target.unit}"
    if not all(trial in figures for trial in target.trials):
        _print_row(target.what, "", limit, "**not measured**")
        return False
    figure = target.figure(*(figures[trial] for trial in target.trials))
    met = figure >= target.limit if target.at_least else figure <= target.limit
    _print_row(target.what, f"{figure:.3g} {target.unit}", limit, "met" if met else "**missed**")
    return met


def _print_row(*cells: str) -> None:
    print(f"| {' | '.join(cell.strip() for cell in cells)} |")


if __name__ == "__main__":
    sys.exit(main())
