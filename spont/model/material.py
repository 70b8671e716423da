"""A material: the weight, stiffness, strength and permeability of a soil or another solid."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from spont.model.base.errors import Fault
from spont.model.base.keys import folded
from spont.model.base.marks import ANY_CASE, About, OneOf
from spont.model.base.table import Table
from spont.model.base.values import (
    FIRST,
    SECOND,
    Angle,
    Coordinate,
    Flag,
    NonNegative,
    PoissonRatio,
    Positive,
    by_form,
)
from spont.model.soil_models import SOIL_MODELS, SoilModel


def _not_in_per_cent(value: Any) -> Any:
    if type(value) in (int, float) and 1 <= value < 100:
        raise ValueError(f"must be a fraction, such as {value / 100:g} for {value:g}%")
    return value


Drainage = Literal["drained", "undrained-a", "undrained-b", "undrained-c", "non-porous"]
Fraction = Annotated[Positive, Field(lt=1)]
Strain = Annotated[Fraction, BeforeValidator(_not_in_per_cent)]
Ratio = Annotated[Positive, Field(le=3)]
Tension = Annotated[
    Annotated[Literal["none"], ANY_CASE, FIRST] | Annotated[NonNegative, SECOND],
    by_form(lambda value: isinstance(value, str)),
]


class Interface(Table):
    """The contact between a soil and a plate.

    Each key that is given overrides what `R_inter` and the soil give.

    Attributes:
        kn: Normal stiffness (kN/m³).
        ks: Shear stiffness (kN/m³).
        c: Adhesion (kPa).
        phi: Wall friction (degrees).
        psi: Dilatancy (degrees).
        tension: Tensile strength, or `"none"` for no cut-off (kPa).
    """

    kn: Annotated[Positive | None, About("normal stiffness", "kN/m³")] = None
    ks: Annotated[Positive | None, About("shear stiffness", "kN/m³")] = None
    c: Annotated[NonNegative | None, About("adhesion", "kPa")] = None
    phi: Annotated[Angle | None, About("wall friction", "°")] = None
    psi: Annotated[Angle | None, About("dilatancy", "°")] = None
    tension: Annotated[
        Tension | None, About('tensile strength, or `"none"` for no cut-off', "kPa")
    ] = None


class Material(Table):
    """The weight, stiffness, strength and permeability of a soil or another solid.

    The keys from `E50` on belong to some soil models only, and are None unless they are given.
    `parameter` gives them with their defaults.

    Attributes:
        model: "mohr-coulomb", "linear-elastic", "hardening-soil", "soft-soil" or "ngi-adp".
        drainage: "drained", "undrained-a", "undrained-b", "undrained-c" or "non-porous".
        gamma: Unit weight above the water line (kN/m³).
        gamma_sat: Total unit weight below the water line (kN/m³).
        E: Young's modulus (kPa).
        nu: Poisson's ratio.
        c: Cohesion, or su in undrained B and C; `c` or `phi` must be above zero (kPa).
        phi: Friction angle (degrees).
        psi: Dilatancy angle (degrees).
        tension: Tensile strength, or `"none"` for no cut-off (kPa).
        E_inc: Growth of `E` below `y_ref` (kPa/m).
        c_inc: Growth of `c` below `y_ref` (kPa/m).
        y_ref: The level above which `E` and `c` are constant (m).
        K0: Horizontal over vertical effective stress at rest, or total stress in undrained C.
        R_inter: The share of c and tan φ that acts against a plate.
        interface: Overrides what `R_inter` and the soil give.
        k: Permeability, needed for seepage and consolidation (m/day).
        kx: Horizontal permeability; with `ky`, in place of `k` (m/day).
        ky: Vertical permeability (m/day).
        reduce: False keeps full strength in a safety analysis.
        E50: The drained triaxial secant at half the strength, for σ3 = `p_ref` (kPa).
        Eoed: The oedometer's tangent in first loading, at σ1 = `p_ref` (kPa).
        Eur: Young's modulus in unloading and reloading, for σ3 = `p_ref` (kPa).
        m: The power by which the stiffness follows the stress.
        p_ref: The reference stress (kPa).
        Rf: The strength over the asymptote of the hyperbola.
        G0: The shear modulus at very small strain, for σ3 = `p_ref` (kPa).
        gamma07: The shear strain at which the secant is 0.72 `G0`.
        lambda_star: The modified compression index λ*.
        kappa_star: The modified swelling index κ*.
        mu_star: The modified creep index μ*; with it the soil creeps.
        nu_ur: Poisson's ratio in unloading and reloading.
        K0_nc: K0 in first loading.
        OCR: The preconsolidation stress over the vertical effective stress at the start.
        POP: The preconsolidation stress less that stress (kPa).
        su_P_ratio: The passive strength over the active one, which is `c`.
        su_DSS_ratio: The strength in direct simple shear over the active one.
        G_ratio: The shear modulus in unloading over the active strength.
        strain_C: The shear strain at failure in compression, as a fraction.
        strain_E: The same in extension.
        strain_DSS: The same in direct simple shear.
    """

    model: Annotated[str, OneOf(SOIL_MODELS), About("the [soil model](soil-models.md)")] = (
        "mohr-coulomb"
    )
    drainage: Annotated[
        Drainage,
        ANY_CASE,
        About("how the pore water acts", default='`"drained"`; `"undrained-c"` in NGI-ADP'),
    ] = "drained"
    gamma: Annotated[NonNegative, About("unit weight above the water line", "kN/m³")]
    gamma_sat: Annotated[
        NonNegative | None, About("total unit weight below it", "kN/m³", default="`gamma`")
    ] = None
    E: Annotated[
        Positive | None,
        About("Young's modulus", "kPa", default="required"),
    ] = None
    nu: Annotated[
        PoissonRatio | None,
        About("Poisson's ratio", default="required; in NGI-ADP 0.495, or 0.3 in undrained B"),
    ] = None
    c: Annotated[
        NonNegative | None,
        About(
            "cohesion, or su in undrained B and C, which is suA in NGI-ADP; `c` or `phi` must be "
            "above zero",
            "kPa",
            default="0",
        ),
    ] = None
    phi: Annotated[Angle, About("friction angle", "°")] = 0.0
    psi: Annotated[Angle, About("dilatancy angle", "°")] = 0.0
    tension: Annotated[Tension, About('tensile strength, or `"none"` for no cut-off', "kPa")] = 0.0
    E_inc: Annotated[NonNegative, About("growth of `E` below `y_ref`", "kPa/m")] = 0.0
    c_inc: Annotated[NonNegative, About("growth of `c` below `y_ref`", "kPa/m")] = 0.0
    y_ref: Annotated[
        Coordinate | None,
        About(
            "above it, `E` and `c` are constant",
            "m",
            default="the highest point of [the layer or region](#growth-with-depth)",
        ),
    ] = None
    K0: Annotated[
        NonNegative | None,
        About(
            "horizontal over vertical effective stress at rest, or total stress in undrained C; "
            "gravity loading uses it only in Hardening Soil and Soft Soil",
            default="1 − sin φ, or [from `OCR` and `POP`](soil-models.md#the-start)",
        ),
    ] = None
    R_inter: Annotated[
        NonNegative,
        Field(le=1),
        About(
            "the share of c and tan φ that acts against a plate; for a smooth one, give "
            "`interface = {c = 0, phi = 0}`"
        ),
    ] = 1.0
    interface: Annotated[Interface, About("overrides what `R_inter` and the soil give")] = Field(
        default_factory=Interface
    )
    k: Annotated[
        Positive | None,
        About("permeability, needed for [seepage and consolidation](groundwater.md)", "m/day"),
    ] = None
    kx: Annotated[
        Positive | None, About("horizontal permeability; with `ky`, in place of `k`", "m/day")
    ] = None
    ky: Annotated[Positive | None, About("vertical permeability", "m/day")] = None
    reduce: Annotated[Flag, About("false keeps full strength in a safety analysis")] = True
    E50: Annotated[
        Positive | None,
        About("triaxial secant at half the strength, for σ3 = `p_ref`", "kPa", default="required"),
    ] = None
    Eoed: Annotated[
        Positive | None,
        About("oedometer tangent in first loading, at σ1 = `p_ref`", "kPa", default="`E50`"),
    ] = None
    Eur: Annotated[
        Positive | None,
        About("Young's modulus in unloading, for σ3 = `p_ref`", "kPa", default="3 `E50`"),
    ] = None
    m: Annotated[
        Annotated[NonNegative, Field(le=1)] | None,
        About("the power by which stiffness follows stress; 1 in soft clay", default="0.5"),
    ] = None
    p_ref: Annotated[Positive | None, About("reference stress", "kPa", default="100")] = None
    Rf: Annotated[Fraction | None, About("failure ratio, qf / qa", default="0.9")] = None
    G0: Annotated[
        Positive | None,
        About("shear modulus at very small strain, for σ3 = `p_ref`", "kPa", default="none"),
    ] = None
    gamma07: Annotated[
        Fraction | None, About("with `G0`: the shear strain at which the secant is 0.72 `G0`")
    ] = None
    lambda_star: Annotated[
        Fraction | None,
        About("modified compression index, Cc / (2.3 (1 + e))", default="required"),
    ] = None
    kappa_star: Annotated[
        Fraction | None,
        About("modified swelling index, about 2 Cs / (2.3 (1 + e))", default="required"),
    ] = None
    mu_star: Annotated[
        Fraction | None, About("modified creep index, Cα / (2.3 (1 + e))", default="no creep")
    ] = None
    nu_ur: Annotated[
        Annotated[PoissonRatio, Field(lt=0.495)] | None,
        About("Poisson's ratio in unloading", default="0.2; 0.15 in Soft Soil"),
    ] = None
    K0_nc: Annotated[Fraction | None, About("K0 in first loading", default="1 − sin φ")] = None
    OCR: Annotated[
        Annotated[Positive, Field(ge=1)] | None,
        About("preconsolidation over the vertical effective stress at the start", default="1"),
    ] = None
    POP: Annotated[
        NonNegative | None,
        About(
            "preconsolidation minus that stress; with `OCR`, the larger governs", "kPa", default="0"
        ),
    ] = None
    su_P_ratio: Annotated[
        Ratio | None, About("passive strength over the active one, `c`", default="required")
    ] = None
    su_DSS_ratio: Annotated[
        Ratio | None, About("strength in direct simple shear over `c`", default="required")
    ] = None
    G_ratio: Annotated[
        Positive | None, About("shear modulus in unloading over `c`", default="required")
    ] = None
    strain_C: Annotated[
        Strain | None,
        About("shear strain at failure in compression, as a fraction", default="required"),
    ] = None
    strain_E: Annotated[Strain | None, About("the same in extension", default="required")] = None
    strain_DSS: Annotated[
        Strain | None, About("the same in direct simple shear", default="required")
    ] = None

    @classmethod
    def _completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        """A model that is never drained has another default."""
        for name, entry in SOIL_MODELS.items():
            named = isinstance(model := data.get("model"), str) and folded(model) == folded(name)
            if named and "drainage" not in data and "drained" not in entry.drainage:
                return {**data, "drainage": entry.drainage[0]}
        return data

    @property
    def soil_model(self) -> SoilModel:
        """The keys and the drainage types of its model."""
        return SOIL_MODELS[self.model]

    def parameter(self, key: str) -> Any:
        """Give the value of a key, or else its default in this material's soil model."""
        if (value := getattr(self, key)) is None:
            value = self.soil_model.defaults.get(key)
        return value(self.parameter) if callable(value) else value

    @property
    def at_rest(self) -> float:
        """The coefficient of earth pressure at rest: `K0`, or from φ and `OCR` without `POP`."""
        return self.at_rest_under(math.inf)

    def at_rest_under(self, vertical: float) -> float:
        """Give K0 where the ground starts under a vertical effective stress, in kPa."""
        if self.K0 is not None:
            return self.K0
        sin = math.sin(math.radians(self.phi))
        if not self.soil_model.has_cap or not sin:
            return 1 - sin
        OCR = max(self.parameter("OCR"), 1 + self.parameter("POP") / max(vertical, 1e-9))
        nu, passive = self.parameter("nu_ur"), (1 + sin) / (1 - sin)
        unloaded = (self.K0_nc or 1 - sin) * OCR - (OCR - 1) * nu / (1 - nu)
        return min(max(unloaded, 1 / passive), passive)

    def continues(self, other: "Material") -> bool:
        """Say whether c and E, where they grow with depth, have the same start and rate in `other`.

        It is then the same deposit, and the growth does not start again from this material's top.
        """
        same_c = not self.c_inc or (self.c or 0, self.c_inc) == (other.c or 0, other.c_inc)
        same_E = not self.E_inc or (self.E, self.E_inc) == (other.E, other.E_inc)
        return same_c and same_E and other.y_ref is None and bool(self.c_inc or self.E_inc)

    def _faults(self) -> Iterator[Fault]:
        yield from self._model_faults()
        if not self.soil_model.yields:
            for key in "c", "c_inc", "psi":
                if getattr(self, key):
                    yield Fault(key, "has no effect: a linear-elastic material never yields")
        elif not (self.c or self.c_inc or self.phi):
            yield Fault("c", "the soil has no strength: give c or phi above zero")
        if self.phi and self.drainage in ("undrained-b", "undrained-c"):
            yield Fault("phi", f"must be 0 in {self.drainage}, where c is the undrained strength")
        if self.R_inter == 0:
            yield Fault(
                "R_inter", "must be above 0; for a smooth wall, give interface = {c = 0, phi = 0}"
            )
        if self.psi > self.phi:
            yield Fault("psi", f"must not exceed phi ({self.phi:g})")
        if self.drainage in ("undrained-a", "undrained-b") and (self.nu or 0) >= 0.495:
            yield Fault("nu", f"must be the effective ratio in {self.drainage}, such as 0.3")
        if self.drainage == "non-porous" and self.gamma_sat not in (None, self.gamma):
            yield Fault("gamma_sat", "must equal gamma in a non-porous material")
        if self.k is not None and (self.kx is not None or self.ky is not None):
            yield Fault("k", "give either k, or kx and ky")
        elif (self.kx is None) != (self.ky is None):
            yield Fault("kx" if self.kx is None else "ky", "is missing; give k, or kx and ky")

    def _model_faults(self) -> Iterator[Fault]:
        """Check the keys that belong to a soil model. A bad value skips only its own check."""
        entry, complete = self.soil_model, True
        for key in dict.fromkeys(key for other in SOIL_MODELS.values() for key in other.keys):
            if key not in vars(self):
                complete = False
            elif key in (*entry.required, *entry.strength) and getattr(self, key) is None:
                complete = False
                yield Fault(key, "is missing")
            elif key not in entry.keys and getattr(self, key) != Material.model_fields[key].default:
                owners = " or ".join(f'"{n}"' for n, own in SOIL_MODELS.items() if key in own.keys)
                cause = f'has no effect in "{self.model}", whose keys are {", ".join(entry.keys)}'
                yield Fault(key, f"{cause}; it belongs to model = {owners}")
        if self.drainage not in entry.drainage:
            choices = " or ".join(f'"{own}"' for own in entry.drainage)
            cause = f'"{self.model}" cannot be {self.drainage}, as {entry.other_drainage}'
            yield Fault("drainage", f"{cause}; give {choices}")
        elif complete:
            yield from entry.faults(self.parameter)
