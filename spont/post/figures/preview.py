"""A model before it is solved: its mesh, and the cross-section of its phases."""

import numpy as np

from fem.problem import Stage
from spont.analysis.extract.member_geometry import geometry_of
from spont.analysis.extract.voids import voids_of
from spont.analysis.setup import Setup, set_up
from spont.model.model import Model, validated
from spont.model.sequence import section_names, steps
from spont.post.drawing.soil_shape import SoilShape
from spont.post.drawing.view import SiteGeometry, View
from spont.post.figures.cross_section import draw_cross_section
from spont.post.figures.fields import FULL, draw_field
from spont.post.figures.layout.page import Page, label, styled
from spont.results.fields import Fields

_MOST_PHASES = 40  # beyond which the picture would be too tall to open


def phase_views(setup: Setup) -> list[View]:
    """Make a view of each phase. With a waling, it shows the first section that it changes."""
    model = setup.model
    mesh, sections = setup.problem.mesh, section_names(model)
    points = np.column_stack([mesh.nodes, np.zeros(len(mesh.nodes))])

    def soil_of(stage: Stage) -> Fields:
        return Fields(
            points, mesh.elements[stage.active], {}, {"material": stage.material[stage.active]}
        )

    initial = next(iter(setup.stages.values()))[0]
    site = SiteGeometry(model, geometry_of(setup), SoilShape(soil_of(initial)).outline)
    changed = {phase.name: phase.sections[0] for _, phase, _ in steps(model) if phase.sections}
    views = []
    for name, stages in setup.stages.items():
        stage = stages[sections.index(changed[name]) if name in changed else 0]
        shown = soil_of(stage), sorted(stage.members), stage.water.line
        voids = voids_of(setup.problem, stage)
        views.append(View(site, name, changed.get(name), *shown, voids=voids))
    return views


def preview_figure(model: Model) -> Page:
    """Mesh a model, and draw the mesh and the cross-section of each phase."""
    views = phase_views(set_up(validated(model)))
    site = views[0].site
    everything = [*site.geometry.plates, *site.geometry.supports]
    whole = View(site, "", None, views[0].fields, everything, views[0].water, voids=views[0].voids)
    with styled():
        page = Page()
        draw_field(page, FULL, whole, "materials", site.whole)
        for view in views[:_MOST_PHASES]:
            draw_cross_section(page, page.bottom + 8, view, site.near, 62, label(view.title, 80))
        if (more := len(views) - _MOST_PHASES) > 0:
            page.write(12, page.bottom + 4, f"The last {more} phases are not shown.")
    return page
