"""How far a fitting may move before its joints pull out or turn too far (§4.22)."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from spont.calculators.inputs import needed
from spont.calculators.pipes.model import Movement, Pipe
from spont.calculators.working import Worked, Working
from spont.model.base.values import Positive, Table


class Joint(Table):
    """What a joint can still take after laying: pull-out in m, and rotation in degrees."""

    pull_out: Movement
    rotation: Annotated[Positive, Field(le=20)] | None = None


@dataclass(frozen=True)
class JointMovement(Worked):
    """How far the fitting may move, in m."""

    allowed_movement: float
    uncorrected_movement: float  # by pull-out, if the swing of the straight pipes is ignored
    swing_pull_out: float  # what their swing would add to the pull-out, at that movement
    swing: float  # in degrees, at that movement


def joint_movement(pipe: Pipe, joint: Joint) -> JointMovement:
    """Find the movement of the fitting at which a joint reaches one of its limits."""
    w = Working("Movement that the joints allow")
    slip = w.given("Allowed pull-out", "e", joint.pull_out, "m")
    if pipe.fitting in ("reducer", "end"):
        w.given("The fitting moves along the pipe, so it may move", "δa", slip, "m")
        return JointMovement(slip, slip, 0, 0, working=w)
    angle = w.given("Angle", "α", needed(pipe.angle, "pipe.angle", "joint"), "°")
    L = w.given("Adjoining pipes' length", "L", needed(pipe.length, "pipe.length", "joint"), "m")
    bend = pipe.fitting == "bend"
    name, angle = ("α / 2", math.radians(angle) / 2) if bend else ("α", math.radians(angle))
    along = math.sin(angle)
    w.step("Share of a movement that is along the pipe", f"a = sin({name})", along)
    if bend:
        across = w.step("Share that is across it", "b = cos(α / 2)", math.cos(angle))
    else:
        across = w.given("Share that is across the main", "b", 1)
    plain = w.step("Movement that pulls it out by e", "δ1 = e / a", slip / along, "m")
    swing = math.degrees(math.atan(plain * across / L))
    w.step("The pipes then swing", "β1 = atan(δ1 × b / L)", swing, "°")
    added = math.sqrt(L**2 + 2 * L * slip + plain**2) - L - slip
    w.note(f"Their swing would pull the joint out by {1000 * added:.1f} mm more.")
    allowed = math.sqrt((L * along) ** 2 + slip * (2 * L + slip)) - L * along
    equation = "δ2 = √((L × a)² + e × (2 × L + e)) − L × a"
    w.step("Movement that gives e with the swing included", equation, allowed, "m")
    if joint.rotation is None:
        w.given("Allowed movement", "δa", allowed, "m")
        w.unchecked.append("the joints' rotation, as joint.rotation is not given")
    else:
        limit = math.radians(w.given("Rotation left in a joint", "β", joint.rotation, "°"))
        allowed = min(allowed, L * math.tan(limit) / across)
        w.step("Allowed movement", "δa = min(δ2, L × tan(β) / b)", allowed, "m")
    return JointMovement(allowed, plain, added, swing, working=w)
