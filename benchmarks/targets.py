"""The benchmarks by name: what each one runs, and the limits that it is held to.

K is Kratos's time on the CROW wall. CPU time is set against its CPU time, and elapsed time against
its elapsed time, which is the shorter.
"""

from collections.abc import Callable
from typing import NamedTuple

from benchmarks import trials
from benchmarks.trials import Trial

KRATOS = trials.peer("Kratos", "crow", once=False)

Figures = dict[str, float]  # medians: "elapsed", "cpu", "megabytes" and the trial's own facts


class Target(NamedTuple):
    what: str
    trials: list[Trial]
    figure: Callable[..., float]  # from the figures of each trial
    limit: float
    unit: str = ""
    at_least: bool = False


class Benchmark(NamedTuple):
    targets: list[Target]
    others: tuple[Trial, ...] = ()  # that are only shown
    slow: bool = False  # and so run only when asked for

    @property
    def trials(self) -> list[Trial]:
        return [*(trial for target in self.targets for trial in target.trials), *self.others]


def benchmarks(small: bool) -> dict[str, Benchmark]:
    """`small` shrinks the meshes and the sweep, to try the measurements out."""
    crow, slope, berlin, starter = map(trials.run, ["crow", "slope", "berlin", "starter"])
    dingersjo = trials.without_deep_factor("dingersjo")
    gamlestaden, report = trials.run("gamlestaden", once=True), trials.report(dingersjo)
    few = 3_000 if small else 20_000
    meshes = [trials.refined("crow", few * 10, once=True), trials.refined("crow", few)]
    hardening = [
        trials.refined("berlin", n, once=True)
        for n in ((10_000, 8_000) if small else (100_000, 10_000))
    ]
    million = trials.refined("crow", 30_000 if small else 1_000_000, once=True)
    first = trials.first_run("starter")
    sweeps = [
        trials.sweep("crow", "materials.clay.phi", 22.5, 4 if small else 60, cores)
        for cores in (1, 2)
    ]
    strips = [
        trials.within_process(f"bay in strips of {width} m", "strips", str(width))
        for width in ((2, 4) if small else (0.25, 2))
    ]
    waiting = trials.within_process("starter with a year's wait", "consolidation")
    page = trials.within_process("the starter's toe typed in the page", "redraw")
    compiling = Target(
        "compilation, elapsed",
        [first, starter, KRATOS],
        lambda cold, warm, kratos: (cold["elapsed"] - warm["elapsed"]) / kratos["elapsed"],
        3,
        "K",
    )
    return {
        "crow": Benchmark([_in_K("CROW wall", crow, "cpu", 1 / 5)]),
        "slope": Benchmark(
            [_in_K("slope", slope, "cpu", 1 / 7)], (trials.refined("slope", 5_000),)
        ),
        "dingersjo": Benchmark(
            [_in_K("Dingersjö", dingersjo, "elapsed", 0.6), _memory("Dingersjö", dingersjo, 1)]
        ),
        "design": Benchmark(
            [_in_K("design of Dingersjö", trials.design("dingersjo"), "elapsed", 4)], slow=True
        ),
        "berlin": Benchmark(
            [_in_K("Berlin", berlin, "elapsed", 2), _memory("Berlin", berlin, 0.6)]
        ),
        "hardening": Benchmark(
            [Target("ten times the unknowns in Berlin", hardening, _ratio("elapsed"), 15, "times")],
            slow=True,
        ),
        "bounds": Benchmark(
            [
                _in_K(f"{case} with bounds", trials.bounded(case), "cpu", limit)
                for case, limit in (("slope", 1.5), ("crow", 6), ("starter", 6))
            ]
        ),
        "scaling": Benchmark(
            [
                Target("ten times the unknowns, elapsed", meshes, _ratio("elapsed"), 20, "times"),
                Target("ten times the unknowns, memory", meshes, _ratio("megabytes"), 12, "times"),
            ]
        ),
        "million": Benchmark([_memory("a million unknowns", million, 8)], slow=True),
        "compile": Benchmark(
            [compiling, Target("messages of it", [first], lambda f: f["told"], 1, at_least=True)]
        ),
        "page": Benchmark(
            [Target("an edit redrawn in the browser", [page, KRATOS], _redraw, 1 / 20, "K")]
        ),
        "help": Benchmark([_in_K("--help", trials.help_text(), "elapsed", 1 / 30)]),
        "sweep": Benchmark([], tuple(sweeps), slow=True),
        "strips": Benchmark(
            [Target("time per strip, many to few", strips, _per_strip, 1, "times")]
        ),
        "gamlestaden": Benchmark(
            [
                _in_K("Gamlestaden", gamlestaden, "elapsed", 6),
                _memory("Gamlestaden", gamlestaden, 1),
                Target("Gamlestaden, disk", [gamlestaden], lambda own: own["disk"], 200, "MB"),
            ],
            slow=True,
        ),
        "report": Benchmark(
            [
                Target("report to analysis, elapsed", [dingersjo, report], _over_first, 1, "times"),
                Target("report, size", [report], lambda f: f["size"], 10, "MB"),
            ]
        ),
        "consolidation": Benchmark(
            [
                Target(
                    "consolidation to a dig", [waiting], lambda f: f["wait"] / f["dig"], 10, "times"
                )
            ]
        ),
        **{
            f"{program.lower()}-slope": Benchmark([], (trials.peer(program, "slope"), slope), True)
            for program in ("Kratos", "Lythos", "xslope")
        },
    }


def _in_K(what: str, trial: Trial, clock: str, limit: float) -> Target:
    words = f"{what}, {'CPU' if clock == 'cpu' else clock}"
    return Target(words, [trial, KRATOS], _ratio(clock), limit, "K")


def _memory(what: str, trial: Trial, gigabytes: float) -> Target:
    return Target(f"{what}, memory", [trial], lambda own: own["megabytes"] / 1e3, gigabytes, "GB")


def _ratio(figure: str) -> Callable[[Figures, Figures], float]:
    return lambda one, other: one[figure] / other[figure]


def _redraw(page: Figures, kratos: Figures) -> float:
    return page["seconds"] / kratos["elapsed"]


def _over_first(first: Figures, second: Figures) -> float:
    return second["elapsed"] / first["elapsed"]


def _per_strip(many: Figures, few: Figures) -> float:
    return many["seconds"] / many["strips"] / (few["seconds"] / few["strips"])
