"""A model made ready for the hand methods."""

from spont.hand.ground.end_state import Site, sites
from spont.hand.records import NotApplicable
from spont.hand.walls.situation import Situation, situation
from spont.hand.walls.supports import Wall, walls_of
from spont.model.model import Model
from spont.model.phases import INITIAL


class Job:
    def __init__(self, model: Model, load_shift: float = 0.0) -> None:
        if model.mesh.file is not None:
            raise NotApplicable("the geometry lies in a mesh file")
        self.model, self._load_shift = model, load_shift
        self.sites = sites(model)
        self.initial = next(iter(self.sites[INITIAL].values()))
        every = (site for phase in self.sites.values() for site in phase.values())
        self.every_site = list(dict.fromkeys(every))
        self.walls = walls_of(model, self.every_site)
        self._situations: dict[tuple[Wall, Site], Situation] = {}

    def standing(self, site: Site) -> list[Wall]:
        return [wall for wall in self.walls if wall.name in site.members]

    def situation(self, wall: Wall, site: Site) -> Situation:
        if (wall, site) not in self._situations:
            self._situations[wall, site] = situation(
                self.model, wall, self.walls, site, self.initial, self._load_shift
            )
        return self._situations[wall, site]

    def left_out(self, site: Site) -> list[str]:
        """A note on each plate that is not treated as a wall."""
        slabs = {prop.name for wall in self.standing(site) for prop in wall.props if prop.is_slab}
        others = site.members & self.model.plates.keys() - {wall.name for wall in self.walls}
        return [
            f"plate '{name}' acts as a strut, with no weight or bending"
            if name in slabs
            else f"plate '{name}' is left out, as it is no vertical retaining wall"
            for name in sorted(others)
        ]
