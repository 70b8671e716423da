"""Griffiths & Lane's first slope in xslope, with its default settings and about 5,000 unknowns."""

from xslope.fem import build_fem_data, solve_ssrm
from xslope.fileio import default_template_path, load_slope_data, save_slope_data_to_xlsx
from xslope.mesh import build_mesh_from_polygons, get_material_polygons

SOIL = {"name": "soil", "option": "mc", "gamma": 20.0, "E": 1e5, "nu": 0.3, "c": 10.0, "phi": 20.0}
SLOPE = {
    "unit_system": "si",
    "gamma_water": 9.81,
    "materials": [SOIL | {"u": "none"}],
    "profile_lines": [{"mat_id": 0, "coords": [(0.0, 10.0), (12.0, 10.0), (32.0, 0.0)]}],
    **dict.fromkeys(["max_depth", "tcrack_depth", "tcrack_water", "k_seismic"], 0.0),
}

# Its documented input is a workbook.
save_slope_data_to_xlsx(SLOPE, "slope.xlsx", template=default_template_path())
slope = load_slope_data("slope.xlsx")
mesh = build_mesh_from_polygons(get_material_polygons(slope), target_size=0.66, element_type="tri6")
# Capturing the failure is one more solution, which serves only to draw it.
found = solve_ssrm(build_fem_data(slope, mesh), tolerance=0.01, capture_failure_state=False)
print(f"F = {found['FS']:.2f}, {2 * len(mesh['nodes']):,} unknowns")
