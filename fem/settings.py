"""Every numerical constant of the solver, with the reason for its value.

A `Problem` carries one `SolverSettings`. Constants of the physics are not here: they stand with
their laws in `materials`. A change here must be followed by the verification and the campaigns.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class ConvergenceSettings:
    """How large a residual may be in a state that is called an equilibrium."""

    overall: float = 1e-2
    """Of the change of load. The soil's parameters are never known better than this."""
    structures: float = 3e-3
    """Of the largest shear force. It is tighter, as a moment is this error times a long lever."""
    nodal: float = 1e-2
    """Of the shear force in the soil around a node, so that a small slide cannot hide."""
    cracked: float = 1e-3
    """Of the peak stress over a node spacing. Cracked soil has no shear force to compare with."""
    intact: float = 0.3
    """Of `cracked`. Less is allowed in other soil, since a shallow slide has small forces."""
    round_off: float = 1e-9
    """Of the external force. It is well above the error of sums in double precision."""

    def times(self, share: float) -> "ConvergenceSettings":
        """Give the settings with every tolerance multiplied."""
        names = "overall", "structures", "nodal", "cracked"
        return replace(self, **{name: share * getattr(self, name) for name in names})


@dataclass(frozen=True)
class IterationSettings:
    """The load steps of a phase, and the iteration within each."""

    steps: int = 1
    """The fewest load steps in a phase. The user can ask for more than the error needs."""
    most_steps: int = 100
    """The error control takes no more. With ψ < φ the error never gets small as bands form, and
    shorter steps than these only scatter."""
    first_step: float = 0.1
    """Of the phase. It has only the elastic answer to predict from, and is cut if that is poor."""
    growth: float = 1.5
    """Of a load step. Soil can start to yield suddenly, and a step that is too long is wasted."""
    diverged: float = 1e3
    """Times all the forces in the model. No residual of a stable iteration comes near it."""
    per_step: int = 12
    """Iterations in a step. What they leave is carried into the next step."""
    per_short_step: int = 6
    """The same in the shortest steps. Where these are not enough, the soil only oscillates."""
    head_start: int = 3
    """Iterations' worth of momentum at the start of a load step, which goes the way of the last."""
    per_hardening_step: int = 100
    """The same in soil that hardens, which is soft and remembers what a step gets wrong."""
    prompt: int = 3
    """Iterations in the shortest of those steps, within which smooth loading converges."""
    lag: float = 2.0
    """Times the tolerance, at which a slower step ends. Less would only follow bands that snap."""
    patience: int = 25
    """Iterations without gain that end a step. The momentum needs about 20 to build up."""
    momentum: float = 0.98
    """The largest share of the last move that is repeated. At 1 nothing would damp the motion."""
    elastic: tuple[float, ...] = (1.0, 1e-3)
    """Of the overall tolerance, after one solve and two. Only an elastic step gains so much."""
    imposed_steps: tuple[float, ...] = (0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.32, 0.5, 0.72, 1.0)
    """For a prescribed displacement. They start small, as a pushed body yields the soil early."""
    imposed_most: int = 1500
    """Iterations in such a step. It is only a guard, as the patience ends a step long before."""
    relaxation: int = 100
    """Iterations between two looks for a mechanism: enough for most phases to converge."""
    most_relaxations: int = 40
    """A guard for a model that neither converges nor moves."""
    running: float = 0.05
    """Of a phase's movement. More in one relaxation is too much for a model that is stopping."""
    slowing: float = 0.6
    """Of the movement in the relaxation before. With less, the model is on its way to rest."""
    overshot: float = 0.1
    """Of a phase's movement. If a limit search adds more than this, the user must be told."""
    steady: float = 0.9
    """Of the speed before. A model that nears equilibrium slows down by more than this."""
    lacking: float = 0.01
    """Of the strength. A slide that lacks less is within the tolerance, and is not a collapse."""
    strip_margin: int = 2
    """Strips on each side that are relaxed with an unconverged one, as the waling moves them."""
    most_local: float = 0.6
    """Of the strips. If more are loaded or unconverged, to solve them alone saves too little."""
    outside_step: float = 0.2
    """Of a phase, for the strips far from its load. Each such step costs a few whole iterations."""
    left_outside: float = 0.7
    """Of the overall tolerance: their error in it. The next step's is greater, and may be twice."""
    after_local: int = 15
    """Iterations of all strips after that, to spread what has changed at the ends."""


@dataclass(frozen=True)
class PathSettings:
    """The path follower, which keeps a mechanism moving and finds the load factor for that."""

    gain: float = 0.03
    """The change of step size in an iteration. It is small, so that the soil is not jolted."""
    least_error: float = 0.007
    """The residual to aim for, of the forces at stake. It is just within the tolerance."""
    most_error: float = 0.05
    """The most that this aim is eased to, where soil with ψ < φ oscillates at any step size."""
    least_step: float = 0.004
    """Of the path so far. The path then grows fourfold, as a plateau needs, in 350 iterations."""
    rise: tuple[float, float] = (0.01, 0.005)
    """The usual relative rise of a load and of F in an iteration. F acts on all the soil."""
    follow: tuple[float, float] = (0.5, 0.9)
    """Of the change that is called for. A load would oscillate with more; F would lag with less."""
    jump: int = 3
    """Usual rises that one iteration may take, so that one bad estimate does no harm."""
    lowest: float = 0.9
    """Of the first load factor. The model did carry that, so anything lower is noise."""
    start_up: int = 5
    """Iterations in which the load factor just rises, as there is no direction of motion yet."""
    probe_every: int = 4
    """Iterations between measurements of ∂r/∂F, which changes slowly and costs a stress update."""
    probe: float = 2e-3
    """The relative change of F for that: well above round-off, and too small to yield new soil."""


@dataclass(frozen=True)
class LimitSettings:
    """The search for a limit load or a factor of safety."""

    flat: float = 0.004
    """The change of load factor, as the path grows fourfold, that is none: under 0.01 in F."""
    least_travel: float = 0.005
    """Of the model's height. With less movement, a pause could be taken for a limit."""
    far_travel: float = 0.25
    """Of the height. Past it small strain means nothing, so a slow drift is not followed."""
    most_travel: float = 2.0
    """Of the height. A model that moves this far without a plateau has none."""
    ravelling: int = 12
    """Crossings of the mean load factor that show stick and slip. A smooth curve makes a few."""
    most_iterations: int = 3000
    """A guard: room for a few plateaus, each of some hundred iterations."""
    relaxation: int = 150
    """Iterations to come to rest. It is more than in a phase, as the model is at its limit."""
    easing: tuple[float, ...] = (0.0, 0.007, 0.02)
    """Shares taken off a plateau to find an equilibrium, since at the limit there is just none."""
    backing_off: tuple[float, ...] = (0.0, 0.01, 0.03, 0.1, 0.2, 0.4)
    """Shares taken off the rise where there was no plateau, so that a lower bound is found."""
    leeways: tuple[float, ...] = (2.0, 4.0, 8.0)
    """On the local tolerances, at each start. Soil at a limit oscillates more than in a phase."""
    retry: float = 1.5
    """Growth of the path between tries to rest at the ceiling, each of which is costly."""
    just_below: float = 0.99
    """Of a limit. Two limits that are closer than this cannot be told apart."""
    listening: int = 40
    """Iterations just below a limit, for the main mechanism to stop and a lower one to show."""
    descents: int = 30
    """Steps down from a limit that hides a lower one. Each takes off what the slide lacks."""
    longest_descent: float = 0.02
    """Of F. The lack is only an estimate, and a longer step could end far below the limit."""
    cohesionless: float = 2.0
    """kPa. Only a slide in soil with no more cohesion is followed down in such steps."""
    unbalanced: float = 0.1
    """Of the reference force. With a larger residual, a steady load factor is no plateau."""
    resolved: int = 8
    """The fewest elements in which a slide is more than an effect of the mesh."""
    overshoot: float = 1.04
    """Of the limit. Past it the structures are overstrained, so the path is taken again."""
    retracing_steps: int = 3
    """Load steps for that. They are few, as the soil is at its limit whatever the path."""
    plotted: float = 4.0
    """Times the overall tolerance. A point with a larger residual would distort the curve."""
    stronger: tuple[float, ...] = (0.8, 0.5, 0.25, 0.1)
    """Values of F to start from in a phase that collapses. Each costs a phase, so they are few."""
    holding: float = 0.8
    """Of the F at which a local slip failed, at which it is held. More strength could raise the
    factor of a deep slip that passes through it, and less would let it fail again."""
    most_holds: int = 6
    """Local slips to look past. Each costs a search, and a wall seldom has more than three."""
    davis_start: float = 0.93
    """Of the estimate of Davis's F, to start from. The estimate is good to a few per cent."""
    greatest_factor: float = 20.0
    """The search for F ends here, since no decision depends on a larger one."""
    greatest_multiplier: float = 1e6
    """The search for a limit load ends here. It lets a unit load reach any real capacity."""


@dataclass(frozen=True)
class ConsolidationSettings:
    """The time steps of a consolidation, and the test for a delayed failure."""

    first_step: float = 0.01
    """Of the whole time, at most, since the pressure changes fastest at the start."""
    bend: float = 0.012
    """Of the pressure, by which a step may leave a straight line. It keeps U within 0.5%."""
    growth: float = 2.0
    """Of the time step. BDF2 is unstable if steps grow by more than 1 + √2."""
    least_step: float = 0.02
    """Of the time so far. A shorter step could only follow noise, and the phase would not end."""
    least_pressure: float = 0.05
    """Of the effective stress: the least that `bend` is measured against in soil that creeps."""
    creep_growth: float = 10.0
    """Of the first steps in overloaded creeping soil. Each then takes about 15% off its stress."""
    creeping_share: float = 0.02
    """Of the points. Fewer, which creep faster than the rest, do not set the first step."""
    least_creep_step: float = 1e-20
    """Of the usual first step. It is enough for soil at over ten times its preconsolidation."""
    gradual_steps: int = 8
    """The fewest steps for a gradual change, as they are its load steps too."""
    hardening_steps: int = 32
    """The same in soil that hardens. The movements are then within 2% of those with 100 steps."""
    spent: float = 0.01
    """Of the first excess pressure. Less is within the tolerance, so one step takes the rest."""
    stale: float = 3.0
    """Times the factorised time step. A longer one converges too slowly with that matrix."""
    near_failure: float = 0.1
    """Of the time so far: the shortest step near a failure, and so the precision of its day."""
    per_step: int = 15
    """Iterations in a step. What they leave is carried into the next step."""
    unconverged: float = 3.0
    """Times the overall tolerance. A step that leaves more may be failing, and is relaxed."""
    flowing: float = 0.1
    """Of the elastic shear stiffness. Soil that responds more stiffly is not sliding."""
    no_margin: float = 0.05
    """Of the excess pressure. Ground that cannot lose this much has F = 1, within the tolerance."""
    leak: float = 4.0
    """a h² / k, from a point to its nodes. More is nearer the truth, but lets a front overshoot."""


@dataclass(frozen=True)
class SeepageSettings:
    """Steady flow and its free surface."""

    fringe: float = 1e-5
    """The height over which soil dries, of the model's: too thin to move the free surface."""
    direct_iterations: int = 15
    """Iterations with that fringe from the start. Most problems need fewer than ten."""
    widest_fringe: float = 3e3
    """Times the fringe, for a second try. It is wider than the node spacing, so nothing jumps."""
    narrowing: tuple[float, ...] = (1.5, 1.1)
    """Of the fringe in an iteration, for the second and the third try."""
    most_iterations: int = 150
    """A guard on each of those tries, with room for the slower one to narrow."""
    unbalanced: float = 1e-5
    """Of the flow. It is tight, because the last iterations are few and cheap."""
    round_off: float = 1e-12
    """In m of head. A smaller outflow is noise, and would show as a discharge in still water."""
    pipe: float = 1e3
    """Times the soil's conductance, along a well. Its head is then level within about 1%."""
    seal: float = 10.0
    """Times tighter a layer must be to seal a toe. With less, the leak at one node is harmless."""
    gentle: float = 0.1
    """A water line or a floor that is steeper than 1:10 is a slope, which nobody pumps dry."""


@dataclass(frozen=True)
class MatrixSettings:
    """The iteration matrix and its factorisation."""

    soft: float = 1e-3
    """Of the stiffness, across an open gap. It is not zero, as a gap may be all that holds."""
    clearance: float = 1e-3
    """In m. A narrower gap may close in the next iteration, so it is kept stiff."""
    review_every: int = 25
    """Solves between looks for new gaps, which is about what a factorisation costs."""
    worthwhile: float = 0.3
    """Of the open points. If fewer are still stiff, a new factorisation does not pay."""
    alike: int = 12
    """Strips whose open points differ by fewer, about three elements' worth, share a matrix."""
    margin: float = 1.05
    """On the stiffness of soil that hardens, so that it can gain some before a renewal."""
    growing: float = 1.6
    """The margin where the soil has used up its last one. More would slow the iteration."""
    outgrown: float = 1.25
    """Times the matrix's stiffness. At 4/3 the iteration with momentum turns unstable."""
    softened: float = 0.4
    """Of the matrix's stiffness. If a tenth of the soil is softer, a new matrix pays."""
    shifts: tuple[float, ...] = (1e-14, 1e-11, 1e-8, 1e-5)
    """Added to the diagonal in turn, so that a member which nothing holds gives no zero pivot."""
    single_precision: float = 1e-7
    """The least pivot, of its diagonal, that single precision resolves. Solves are then faster."""


@dataclass(frozen=True)
class SolverSettings:
    """All the solver's constants, by the part that uses them."""

    convergence: ConvergenceSettings = ConvergenceSettings()
    iteration: IterationSettings = IterationSettings()
    path: PathSettings = PathSettings()
    limit: LimitSettings = LimitSettings()
    consolidation: ConsolidationSettings = ConsolidationSettings()
    seepage: SeepageSettings = SeepageSettings()
    matrix: MatrixSettings = MatrixSettings()
