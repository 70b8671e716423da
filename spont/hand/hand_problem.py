"""A model in the simplified form that the hand methods solve."""

from spont.hand.errors import NotApplicable
from spont.hand.ground.end_state import EndState, end_states
from spont.hand.walls.situation import Situation, situation_of
from spont.hand.walls.wall import Wall, walls_of
from spont.model.model import Model
from spont.model.phases import INITIAL


class HandProblem:
    """The walls of a model, and the state of the ground at the end of each phase.

    `end_states` is keyed by phase, and then by section (None without a waling). Raises
    `NotApplicable` if the geometry is in a mesh file.
    """

    def __init__(self, model: Model, load_shift: float = 0.0) -> None:
        if model.mesh.file is not None:
            raise NotApplicable("the geometry lies in a mesh file")
        self.model, self._load_shift = model, load_shift
        self.end_states = end_states(model)
        self.initial = next(iter(self.end_states[INITIAL].values()))
        every = (state for phase in self.end_states.values() for state in phase.values())
        self.distinct_states = list(dict.fromkeys(every))
        self.walls = walls_of(model, self.distinct_states)
        self._situations: dict[tuple[Wall, EndState], Situation] = {}

    def active_walls(self, state: EndState) -> list[Wall]:
        """List the walls that have been installed in that state."""
        return [wall for wall in self.walls if wall.name in state.members]

    def situation(self, wall: Wall, state: EndState) -> Situation:
        """Describe one wall in one state, or raise `NotApplicable`. The answer is cached."""
        if (wall, state) not in self._situations:
            self._situations[wall, state] = situation_of(
                self.model, wall, self.active_walls(state), state, self.initial, self._load_shift
            )
        return self._situations[wall, state]

    def notes_on_plates(self, state: EndState) -> list[str]:
        """Write a note on each active plate that is not treated as a wall."""
        walls = self.active_walls(state)
        slabs = {prop.name for wall in walls for prop in wall.props if prop.is_slab}
        others = state.members & self.model.plates.keys() - {wall.name for wall in self.walls}
        return [
            f"plate '{name}' acts as a strut, with no weight or bending"
            if name in slabs
            else f"plate '{name}' is left out, as it is no vertical retaining wall"
            for name in sorted(others)
        ]
