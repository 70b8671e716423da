"""All the checks of one seed."""

import random
import time
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cache

import spont
from verification.equivalence.comparison import compare
from verification.equivalence.equivalences import EQUIVALENCES, Equivalence
from verification.equivalence.findings import Finding
from verification.equivalence.jobs import Job, draw_job
from verification.equivalence.models import model_tables
from verification.equivalence.statics import check_statics
from verification.random_excavations import Table

RUN, STATICS = "run", "statics"
_BANDS = "shear bands, as the two agree with ψ = φ"
_DRAWN = 3  # equivalences for each seed


@dataclass
class Trial:
    """What one seed gave: each check that was made, on which model, and its findings."""

    seed: int
    title: str
    checks: list[tuple[str, str, list[Finding]]] = field(default_factory=list)
    ending: str = "crashed"
    seconds: float = 0.0

    def run(self, name: str, model: Table) -> spont.Results | None:
        """Run one model, and check how it ends and its statics."""
        try:
            results = spont.run(spont.Model(**model))
        except Exception as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            self.checks.append((RUN, name, [Finding("any phase", "crash", "a result", cause)]))
            return None
        lost = [phase for phase in results.phases if phase.status == "not-converged"]
        findings = [Finding(phase.name, "status", "an answer", phase.status) for phase in lost]
        self.checks += [(RUN, name, findings), (STATICS, name, list(check_statics(model, results)))]
        return results


def chosen_equivalences(seed: int, only: str | None = None) -> list[str]:
    """Draw some of those that apply to a seed's job, or take the one that is asked for."""
    job = draw_job(seed)
    names = [name for name, equivalence in EQUIVALENCES.items() if equivalence.applies(job)]
    if only is not None:
        return [name for name in names if name == only]
    return random.Random(f"checks {seed}").sample(names, _DRAWN)


def try_seed(seed: int, only: str | None = None) -> Trial:
    """Run a seed's job and its equivalents."""
    job, names, start = draw_job(seed), chosen_equivalences(seed, only), time.process_time()
    trial, model = Trial(seed, job.title), model_tables(job)
    if only in EQUIVALENCES and not names:
        trial.ending = "not run"
    elif (results := trial.run("job", model)) is not None:
        trial.ending = next((p.status for p in results.phases if p.fraction < 1), "converged")
        factor_of = cache(lambda phase: _factor(model, results, phase))
        for name in names:
            own = EQUIVALENCES[name]
            if (other := trial.run(name, own.tables(job))) is not None:
                found = list(compare(results, other, own.tolerance(job), factor_of, own.warning))
                if any(one.rule is None for one in found) and _agree_if_associated(job, own):
                    found = [replace(one, rule=one.rule or _BANDS) for one in found]
                trial.checks.append((name, name, found))
    trial.seconds = time.process_time() - start
    return trial


def _agree_if_associated(job: Job, check: Equivalence) -> bool:
    """Say whether two models of sand agree once ψ = φ, where no shear band softens."""
    if job.drainage != "drained":
        return False
    job = replace(job, soil=job.soil | {"psi": job.soil["phi"]})
    one, other = (spont.run(spont.Model(**own)) for own in (model_tables(job), check.tables(job)))
    differing = list(compare(one, other, check.tolerance(job), lambda _: None))
    return one.converged and other.converged and not differing


def _factor(model: Table, results: spont.Results, name: str) -> float | None:
    """Give F in a phase, if it levels off for the structure. It is found only if a rule asks."""
    phase, names = results[name], [phase["name"] for phase in model["phases"]]
    if phase.safety is None and name in names:
        asking = deepcopy(model)
        for own in asking["phases"]:
            own["safety"] = own["name"] == name
        phase = spont.run(spont.Model(**asking))[name]
    safety = phase.safety
    if safety is None or not safety.levelled_off or not safety.mechanism:
        return None
    return safety.factor if safety.mechanism.plates else None
