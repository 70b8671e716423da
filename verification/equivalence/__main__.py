"""Compare seeded jobs with equivalent ones, and with statics. Anything unexplained fails it."""

import argparse
import json
import multiprocessing
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from verification.equivalence.equivalences import EQUIVALENCES
from verification.equivalence.jobs import draw_job
from verification.equivalence.models import model_tables
from verification.equivalence.trial import RUN, STATICS, Trial, chosen_equivalences, try_seed


def summary(trials: list[Trial]) -> str:
    """Count the checks by how they ended, and the explained ones by rule."""
    counts: Counter[tuple[str, str]] = Counter()
    rules: Counter[str] = Counter()
    for check, _, findings in (check for trial in trials for check in trial.checks):
        used = {finding.rule for finding in findings}
        verdict = "Unexplained" if None in used else "Explained" if used else "Agreed"
        counts.update([(check, "Made"), (check, verdict)])
        rules.update(used - {None})
    columns = "Made", "Agreed", "Explained", "Unexplained"
    lines = [f"| Check | {' | '.join(columns)} |", "|---|--:|--:|--:|--:|"]
    for check in RUN, STATICS, *EQUIVALENCES:
        lines.append(f"| {check} | {' | '.join(str(counts[check, c]) for c in columns)} |")
    lines += ["", *(f"{count:5} explained: {rule}" for rule, count in rules.most_common())]
    endings = Counter(trial.ending for trial in trials)
    lines += [f"{count:5} jobs: {ending}" for ending, count in endings.most_common()]
    return "\n".join([*lines, f"{sum(trial.seconds for trial in trials):5.0f} s of CPU time"])


def dump(seed: int, only: str | None) -> str:
    """Give a seed's models as JSON. `spont.Model(**tables)` takes each of them."""
    job = draw_job(seed)
    others = {name: EQUIVALENCES[name].tables(job) for name in chosen_equivalences(seed, only)}
    return json.dumps({"job": model_tables(job)} | others, indent=1)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m verification.equivalence", description=__doc__)
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--count", type=int, default=200, metavar="N")
    parser.add_argument("--only", choices=[STATICS, *EQUIVALENCES], help="make just this check")
    parser.add_argument("--dump", type=int, metavar="SEED", help="print its models, and run none")
    parser.add_argument("--processes", type=int, metavar="N", help="by default, one for each core")
    options = parser.parse_args(arguments)
    if options.count < 1 or (options.processes is not None and options.processes < 1):
        parser.error("--count and --processes must be at least 1")
    if options.dump is not None:
        print(dump(options.dump, options.only))
        return 0
    os.environ["SPONT_THREADS"] = "1"  # each core has a process
    trials, unexplained = [], False
    with ProcessPoolExecutor(options.processes, multiprocessing.get_context("spawn")) as pool:
        seeds = range(options.first, options.first + options.count)
        for trial in pool.map(partial(try_seed, only=options.only), seeds):
            trials.append(trial)
            for check, model, findings in trial.checks:
                label = check if check == model else f"{check} of {model}"
                for finding in findings:
                    unexplained |= finding.rule is None
                    print(f"{trial.seed} ({trial.title}) {label}: {finding}", flush=True)
    print(f"\n{summary(trials)}")
    return int(unexplained)


if __name__ == "__main__":
    sys.exit(main())
