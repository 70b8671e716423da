"""The report, and its verdict."""

import base64
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import spont
from spont.design.records import Check, MethodDesign
from spont.hand.records import HandPhase, Stability
from spont.post.report.phases import phase_parts
from spont.post.result_set import ResultSet, result_set_of
from spont.post.tables.inputs import input_tables
from spont.post.tables.verdict import verdict_of
from spont.results.records import LiftResult, UltimateResult
from tests.models import SAND, attempt, dig, pit
from tests.spont.app.driving import browser
from tests.stored_jobs import DIG, MODEL, STRUT, TITLE, bays, command, propped_results, propped_wall


def words_in_pictures(page):
    pictures = map(base64.b64decode, re.findall(r"svg\+xml;base64,([^\"]+)", page))
    return [" | ".join(filter(str.strip, ElementTree.fromstring(p).itertext())) for p in pictures]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = propped_wall(tmp_path_factory.mktemp("report"))
    assert command("run", folder.with_name("job.toml"), "--report") == 0
    return folder / "report.html"


def test_chromium_shows_it_with_no_error_and_no_request_and_prints_it_on_a4(report):
    requests, troubles = [], []
    with browser() as chromium:
        page = chromium.new_page(offline=True)
        page.on("request", lambda request: requests.append(request.url))
        for event in "console", "pageerror", "dialog", "requestfailed":
            page.on(event, lambda trouble: troubles.append(trouble))
        page.goto(report.as_uri())
        assert page.title() == page.inner_text("h1") == TITLE
        assert page.locator("h3", has_text=DIG).count() == 1 and not page.locator("script").count()
        chapters = [re.sub(r"^\d ", "", words) for words in page.locator("h2").all_inner_texts()]
        widths = page.locator("img").evaluate_all("all => all.map(one => one.naturalWidth)")
        page.emulate_media(media="print")
        page.set_viewport_size({"width": round(180 / 25.4 * 96), "height": 1000})
        overflow = page.evaluate("document.documentElement.scrollWidth - innerWidth")
        printed = page.pdf(prefer_css_page_size=True)
    assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
    assert not troubles and len(widths) > 12 and all(widths) and overflow <= 0
    assert chapters[0].startswith("The design checks")
    assert chapters[1:] == [
        "Inputs",
        "Assumptions",
        "Results",
        "Phase by phase",
        "Comparison of methods",
        "Design checks",
        "Rules and working",
    ]
    size = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", printed).groups()
    assert [float(points) * 25.4 / 72 for points in size] == pytest.approx([210, 297], abs=0.5)


def test_it_carries_the_version_the_hash_and_the_results(report):
    page, results = report.read_text(encoding="utf-8"), spont.open_results(report.parent)
    assert f"spont {spont.__version__}" in page and results.model_hash in page
    assert f">{results[DIG].plates['wall'].M_abs_max:.1f}<" in page
    pictured = " | ".join(words_in_pictures(page))
    for words in (
        "$sand",
        "3.50 m",
        "toe −7.00",
        "road: 12 kPa on 5 m",
        "Displacement, mm",
        "passive",
    ):
        assert words in pictured
    assert f"Factor of safety: {results[DIG].safety_factor:.2f}" in pictured


def test_a_plain_run_loads_no_pictures_and_sets_aside_an_outdated_report(report, tmp_path):
    (tmp_path / "other.toml").write_text(MODEL.split("[[phases]]")[0], encoding="utf-8")
    shutil.copy(report, tmp_path)
    code = (
        "import sys, spont.cli.main as cli; cli.main(sys.argv[1:]); "
        "sys.exit(bool({'matplotlib', 'pyvista', 'jinja2', 'openpyxl'} & sys.modules.keys()))"
    )
    arguments = ["run", tmp_path / "other.toml", "--out", tmp_path]
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True)
    assert done.returncode == 0 and not (tmp_path / "report.html").exists()
    assert (tmp_path / "outdated" / "1" / "report.html").read_bytes() == report.read_bytes()


def test_a_report_that_was_edited_is_left_alone(report, tmp_path):
    (own := tmp_path / "report.html").write_bytes(report.read_bytes().replace(b"<h1", b"OK <h1"))
    with pytest.raises(spont.ResultsError, match="has been changed"):
        spont.write_report(report.parent, own)


def test_a_users_own_report_is_left_alone(tmp_path, capsys):
    (own := propped_wall(tmp_path) / "report.html").write_text("mine")
    assert command("report", own.parent) == command("run", tmp_path / "job.toml", "--report") == 2
    assert own.read_text() == "mine" and "not written by spont" in capsys.readouterr().err


def test_documents_of_another_model_and_damaged_ones_are_left_out_and_named(tmp_path):
    folder = propped_wall(tmp_path)
    design = json.loads((folder / "design.json").read_bytes())
    (folder / "design.json").write_text(json.dumps(design | {"model_hash": "0"}))
    (folder / "compare.json").write_text("{")
    job = result_set_of(folder)
    assert not job.design and not job.comparison and verdict_of(job).tone == "warning"
    said = " ".join(reason.text for reason in verdict_of(job).reasons)
    assert "design.json is from another version of the model" in said
    assert "compare.json cannot be read" in said


def test_a_collapse_is_stamped_on_its_pictures_and_gives_no_forces(tmp_path):
    X = 6_400_000
    tables = pit(
        SAND, dig(-7.5, "too deep"), {"name": "never"}, wall={"x": X}, mesh={"size": 2, "order": 2}
    )
    tables["ground"]["surface"], tables["phases"][1]["excavate"]["x"] = (
        [[X - 20, 0], [X + 10, 0]],
        [X, X + 10],
    )
    results = attempt(tables)
    page = spont.write_report(results, tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<h2>Phase &#39;too deep&#39; collapses</h2>" in page and "Skipped." in page
    assert f">{results['too deep'].plates['wall'].M_abs_max:.1f}<" not in page
    pictures = words_in_pictures(page[page.index("</span> too deep</h3>") :])
    assert len(pictures) >= 4 and all("too deep: collapsed at" in words for words in pictures)
    assert str(X) in pictures[0] and "Collapse: relative shear strain" in pictures[-1]


def test_a_run_with_no_phase_yet_and_a_wall_of_sections_are_reported(tmp_path):
    empty = propped_results().model_copy(update={"phases": [], "complete": False})
    assert "the run is not finished" in spont.write_report(empty, tmp_path / "r.html").read_text(
        "utf-8"
    )
    shown = phase_parts(bays(), [2])[2].chapter.blocks
    assert "section 'bay'" in shown[0].text and "Along the wall, m" in shown[3].svg


def changed(phase=None, safety=None, results=None, **job):
    own = propped_results().model_copy(update=results or {})
    own.warnings.clear()
    last = own.phases[-1].model_copy(update={"warnings": []} | (phase or {}))
    last.safety = last.safety.model_copy(update=safety or {})
    own.phases[-1] = last
    return verdict_of(ResultSet(own, **job))


def design(utilisation, **rest):
    check = Check(member="wall", check="bending", demand=utilisation, resistance=1)
    return MethodDesign(checks=[check], **rest)


@pytest.mark.parametrize(
    ("change", "tone", "headline"),
    [
        ({}, "plain", "Every phase is in equilibrium"),
        ({"phase": {"warnings": ["odd"]}}, "warning", "with 1 warning"),
        ({"phase": {"status": "not-converged"}}, "bad", "No verdict"),
        ({"results": {"complete": False}}, "bad", "not finished"),
        ({"safety": {"factor": 0.999}}, "bad", "is below 1"),
        ({"safety": {"factor": 0.9, "levelled_off": False}}, "bad", "not shown to reach 1"),
        ({"safety": {"target": 9, "target_reached": False}}, "bad", "target"),
        ({"phase": {"uplift": LiftResult(factor=0.9, point=(0, 0))}}, "bad", "uplift"),
        ({"design": {"fe": design(0.9)}}, "good", "checks pass"),
        ({"design": {"spring": design(0.9)}, "safety": {"factor": 1.1}}, "warning", "is short"),
        ({"design": {"fe": design(0.9), "spring": design(1.01)}}, "bad", "checks fail"),
        ({"design": {"fe": design(0.9, unchecked=["a waling"])}}, "warning", "incomplete"),
        ({"design": {"fe": design(0.9)}, "phase": {"status": "collapsed"}}, "bad", "collapses"),
        (
            {"comparison": {"spring": [HandPhase(name="a", status="collapsed")]}},
            "warning",
            "by hand",
        ),
        (
            {"comparison": {"analytic": [HandPhase(name="a", stability=Stability(piping=0.8))]}},
            "warning",
            "by hand",
        ),
    ],
)
def test_the_verdict_is_the_worst_finding(change, tone, headline):
    verdict = changed(**change)
    assert verdict.tone == tone and headline in verdict.headline


def test_a_bound_is_called_one_and_a_factor_below_one_is_not_rounded_up():
    assert any(
        "is at least 1.50" in r.text
        for r in changed(safety={"factor": 1.5, "levelled_off": False}).reasons
    )
    assert "is 0.99" in changed(safety={"factor": 0.999}).reasons[0].text


def test_a_bay_that_cannot_be_bridged_fails():
    bay = dict.fromkeys(["safety_factor", "help", "length", "M"]) | {"neighbours": []}
    ultimate = UltimateResult(section="bay", target=1.5, description="", **bay)
    phases = [*bays().phases[:2], bays()[2].model_copy(update={"ultimate": ultimate})]
    verdict = verdict_of(ResultSet(bays().model_copy(update={"phases": phases})))
    assert (verdict.tone, verdict.headline) == ("bad", "Bay 'bay' does not reach F = 1.5")


def test_inputs_have_their_units_and_a_new_key_needs_no_code():
    class Newer(spont.Material):
        age: float = 1.5

    class Model(spont.Model):
        materials: dict[str, Newer]

    tables = {t.title: t.rows for t in input_tables(Model(**pit(SAND, dig(-2.25))))}
    assert ["age", "1.5"] in tables["Materials"] and ["gamma, kN/m³", "18"] in tables["Materials"]
    assert next(row[1].value for row in tables["Plates"] if row[0] == "EI, kNm²/m") == 40e3
    assert tables["Phases of construction"][-1][2] == "Dig to level -2.25 from x = 0 to 10"


@pytest.mark.slow
def test_dingersjo_has_every_phase_in_under_ten_megabytes(tmp_path):
    assert command("new", tmp_path / "d.toml", "--example", "dingersjo") == 0
    assert command("run", tmp_path / "d.toml", "--report") == 0
    page = (tmp_path / "d-results" / "report.html").read_bytes()
    names = [phase.name for phase in spont.open_results(tmp_path / "d-results").phases]
    assert re.findall("</span> (.*)</h3>", page.decode()) == names and len(page) < 10e6


def test_flow_and_time_are_pictured(tmp_path):
    model = spont.load(Path(__file__).parents[3] / "cases" / "clay-cut.toml")
    model.mesh.size, model.phases = 3, model.phases[:2]
    results = spont.run(model, tmp_path)
    page = spont.write_report(tmp_path).read_text(encoding="utf-8")
    assert "Flow net" in page and "Against time" in page and "Discharge, m³/day/m" in page
    _, _, excess, safety = spont.plot.consolidation(results).axes
    assert list(safety.lines[-1].get_xydata().ravel()) == [
        *(0, results["dig"].safety_factor),
        *(7, results["a week"].safety_factor),
    ]
    assert excess.lines[3].get_ydata()[-1] == results[-1].points["in-slope"].excess_pore_pressure
    with pytest.raises(LookupError, match="has no head"):
        spont.plot.field(results, "initial", quantity="head")


def test_the_verdict_names_what_is_unchecked_in_full_and_leaves_out_the_advice(tmp_path):
    result_set = result_set_of(propped_wall(tmp_path))
    spring = result_set.design["spring"]

    def reasons(design):
        verdict = verdict_of(ResultSet(result_set.results, design={"spring": design}))
        return " ".join(reason.text for reason in verdict.reasons)

    assert f"; '{STRUT}'; " in reasons(spring) and "give design" not in reasons(spring)
    older = MethodDesign.model_validate(spring.model_dump(exclude={"unchecked_subjects"}))
    assert all(text in reasons(older) for text in spring.unchecked)
