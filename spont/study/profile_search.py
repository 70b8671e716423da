"""Find the lightest profile with which a design passes."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from spont.design.procedure import checks_of_members, design_by
from spont.design.records import Check, MethodDesign, deciding_method, overall_verdict
from spont.design.steel import plate_steel, waling_steel
from spont.model.base.errors import ModelError
from spont.model.model import Model, validated
from spont.model.profiles.catalogue import family, find_profile
from spont.model.waling import WALING
from spont.study.folder import StudyFolder
from spont.study.inputs.keys import Location, locate, with_values
from spont.study.outputs.table import csv_of

TABLE = "profiles.csv"
# Of its resistance, under another profile's effects. Its own effects could not be that much lower.
_HOPELESS = 1.3
_TYPED = {"EA", "EI", "W", "area", "inertia", "shear_area", "thickness", "profile"}
_OF_A_SECTION = "bending", "shear", "buckling", "wall buckling"
_MOST_IN_VAIN = 3  # designs in a row that fail by something else than the member


class Trial(NamedTuple):
    """One profile. Its `verdict` is "skipped" if the effects of an earlier design rule it out."""

    profile: str
    mass: float  # kg/m, or kg/m² of a wall
    verdict: str
    check: str  # that is used most
    utilisation: float | None


@dataclass(frozen=True)
class ProfileSearchResult:
    """The profile that `lightest_profile` found, and those that it tried.

    Attributes:
        status: "found" if the design passes. "uncertain" if no check fails, but the design is
            incomplete. "never-met" if it fails with every profile, or with three in a row because
            of another member or the ground.
        value: The profile's name, or None.
        enough: The lightest that meets its own checks, even if the design fails by others.
        message: The answer in words.
        trials: From the lightest up: `profile`, `mass`, `verdict`, `check` and `utilisation`.
    """

    status: Literal["found", "uncertain", "never-met"]
    value: str | None
    enough: str | None
    message: str
    trials: list[Trial] = field(repr=False)


def lightest_profile(
    model: Model,
    key: str,
    among: str | Iterable[str],
    out: str | os.PathLike[str] | None = None,
    *,
    methods: Iterable[str] = ("analytic", "spring", "fe"),
    progress: Callable[[str], None] | None = None,
) -> ProfileSearchResult:
    """Design a model with one profile after another, from the lightest up, until it passes.

    Args:
        model: The model to vary. It is left as it is.
        key: The profile to vary, such as "plates.wall.profile".
        among: Families such as "AZ" or "2 UPE", or the names of single profiles.
        out: A folder for profiles.csv.
        methods: Those that the design uses.
        progress: Called with the name of each profile before it is designed.
    """
    model = validated(model)
    location, order = locate(model, key), [m for m in ("analytic", "spring", "fe") if m in methods]
    if location[-1] != "profile":
        raise ModelError.at(key, "is no profile; write it as in plates.wall.profile")
    if not order or len(order) < len({*methods}):
        raise ModelError.at("methods", "must be among analytic, spring and fe")
    folder = None if out is None else StudyFolder(out, [TABLE])
    variants, trials = _variants(model, key, location, among), list[Trial]()
    known: dict[str, MethodDesign] = {}
    status: Literal["found", "uncertain", "never-met"] = "never-met"
    enough: str | None = None
    in_vain, message = 0, "The design fails with every one of these profiles."
    for name, (mass, variant) in variants.items():
        expected = (c for own in known.values() for c in checks_of_members(variant, own.effects))
        worst = _worst(own for own in expected if _concerns(own, location))
        if worst is not None and worst.utilisation > _HOPELESS:
            trials.append(Trial(name, mass, "skipped", worst.check, worst.utilisation))
            continue
        (progress or (lambda _: None))(name)
        designs = _designs(variant, order)
        known, verdict = known | designs, overall_verdict(designs)
        checks = [own for design in designs.values() for own in design.checks]
        worst = _worst(checks)
        words = "" if worst is None else f"{worst.member}: {worst.check}"
        trials.append(Trial(name, mass, verdict, words, worst.utilisation if worst else None))
        failing = [own for own in checks if own.utilisation > 1]
        is_weak = any(_concerns(own, location) for own in failing)
        missing = designs[deciding_method(designs)].unchecked_subjects
        is_slender = any(name in subject for subject in missing)
        enough = enough or (None if is_weak or is_slender else name)
        if verdict == "passes":
            status, message = "found", f"{name} is the lightest with which the design passes."
            break
        if verdict == "incomplete" and not is_slender:
            status = "uncertain"
            message = f"{name} is the lightest with which no check fails, but the design cannot "
            message += f"pass without: {'; '.join(missing)}."
            break
        can_help = is_weak or is_slender or any(own.unit == "mm" for own in failing)
        in_vain = 0 if can_help or verdict != "fails" else in_vain + 1
        if in_vain == _MOST_IN_VAIN:
            causes = [f"{own.member}: {own.check}" for own in failing]
            causes += [text for design in designs.values() for text in design.failures[:1]]
            message = (
                f"{enough} is the lightest that meets its own checks, but the design fails by "
            )
            message += f"{causes[0]}. A heavier profile does not help."
            break
    if folder is not None:
        folder.write(TABLE, csv_of([trial._asdict() for trial in trials]))
    value = None if status == "never-met" else trials[-1].profile
    return ProfileSearchResult(status, value, enough, message, trials)


def _variants(
    model: Model, key: str, location: Location, among: str | Iterable[str]
) -> dict[str, tuple[float, Model]]:
    """Give the model with each profile that suits the member, and its mass, lightest first."""
    found = {}
    for wanted in [among] if isinstance(among, str) else among:
        try:
            names = family(str(wanted), model.profiles)
        except ModelError as error:
            raise ModelError.at(key, error.faults[0].cause) from None
        refusals = []
        for name in names:
            try:
                found[name] = _variant(model, location, name)
            except ModelError as error:  # such as a tube that is wider than the spacing
                refusals.append(error)
        if names and len(refusals) == len(names):
            raise refusals[0]
    if not found:
        raise ModelError.at(key, "needs a family or some profiles, such as AZ")
    return dict(sorted(found.items(), key=lambda entry: entry[1][0]))


def _variant(model: Model, location: Location, name: str) -> tuple[float, Model]:
    """Give the member the profile, in place of any values of its section that were typed."""
    member: Any = model
    for step in location[:-1]:
        member = member[step] if isinstance(member, dict) else getattr(member, str(step))
    section, is_plate = find_profile(name, model.profiles).section, location[0] == "plates"
    unsuited = set() if section.shape == "U" else {"beta_B", "beta_D"}
    unsuited |= {"spacing"} if is_plate and section.is_sheet_pile else set()
    own = member.model_dump(exclude_unset=True, exclude=_TYPED | unsuited)
    values = {location[:-1]: own | {"profile": name}}
    table = "walings" if location[-2] == WALING else str(location[-3])
    if location[0] != "design" and (given := getattr(model.design, table).get(location[-2])):
        values["design", table, location[-2]] = given.model_dump(exclude_unset=True, exclude=_TYPED)
    variant = with_values(model, values)
    if limits := [key for key in ("Mp", "Np") if own.get(key)]:
        steel = (plate_steel if is_plate else waling_steel)(variant, str(location[-2]))
        assert steel is not None
        sizes = {"Mp": steel.W * steel.fy, "Np": steel.area * steel.fy}
        variant = with_values(variant, {(*location[:-1], key): sizes[key] for key in limits})
    return section.mass / ((is_plate and own.get("spacing")) or 1), variant


def _designs(model: Model, methods: list[str]) -> dict[str, MethodDesign]:
    """Go from the quickest method on, and stop at the first by which the design fails."""
    designs = {}
    for method in methods:
        designs[method] = design_by(model, method)
        if designs[method].verdict == "fails":
            break
    return designs


def _concerns(found: object, location: Location) -> bool:
    """Say whether it is a check of the member whose profile is varied."""
    is_waling = location[0] == "design" or location[-2] == WALING
    if not isinstance(found, Check) or found.member != location[-2]:
        return False
    return found.check.startswith("waling" if is_waling else _OF_A_SECTION)


def _worst(checks: Iterable[Any]) -> Check | None:
    return max(checks, key=lambda check: check.utilisation, default=None)
