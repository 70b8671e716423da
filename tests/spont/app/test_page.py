"""The page in Chromium, used as an engineer would."""

import json
import re
from contextlib import contextmanager

import ezdxf
import pytest

import spont
from spont.examples import example
from tests.spont.app.driving import add, browser, choose, field, fill, opened, served, until
from tests.stored_jobs import command

STARTER = example("starter").decode()
COARSE = "\n[mesh]\nsize = 4\norder = 2\n"
MARKUP = "<img src=x onerror=alert(1)> `${alert(2)}` </script>"


@contextmanager
def job(file, text=None):
    if text is not None:
        file.write_text(text, encoding="utf-8")
    with served(file) as server, browser() as chromium, opened(chromium, server) as page:
        yield page, server


def item(page, name):
    return page.locator(".side:visible").get_by_label(name, exact=True)


def run(page):
    page.get_by_role("tab", name="Model").click()
    page.get_by_text("ready to run").wait_for()
    page.get_by_role("button", name="Run", exact=True).click()
    page.get_by_role("tab", name="Results", selected=True).wait_for()


def test_a_wall_built_by_the_forms_gives_the_numbers_of_the_command_line(tmp_path, capsys):
    with job(file := tmp_path / "wall.toml") as (page, _):
        page.get_by_label("Blank job").click()
        item(page, "soil").click()
        page.locator('[data-key="materials.soil.gamma"]').get_by_text("is missing").wait_for()
        fill(page, "materials.soil", gamma=18, E="30e3", nu=0.3, c=2, phi=32, R_inter=0.67)
        add(page, "plates", "wall")
        fill(page, "plates.wall", x=0, top=0, toe=-8, profile="AZ 18-700")
        add(page, "struts", "prop")
        fill(page, "struts.prop", level=-1, length=10, EA="2.5e6", spacing=5)
        choose(page, "struts.prop.side", "right")
        for number, (member, level) in enumerate([("wall", -1.5), ("prop", -4.5)], 1):
            page.get_by_label("Add to phases").click()
            fill(page, f"phases[{number}]", name=f"dig {number}")
            choose(page, f"phases[{number}].activate", member)
            page.locator(f'[data-key="phases[{number}].excavate"] .q-item').click()
            fill(page, f"phases[{number}].excavate", x="0, 10", level=level)
        page.locator('[data-key="phases[2].safety"] .q-checkbox').click()
        page.get_by_text("safety: settings").wait_for()
        run(page)
        page.get_by_text("Plate 'wall'").wait_for()
        rows = [" ".join(row.split()) for row in page.locator(".blocks tr").all_inner_texts()]

    model = spont.load(file)
    assert (model.plates["wall"].toe, model.struts["prop"].EA) == (-8, 2.5e6)
    assert model.phases[1].excavate[0].level == -4.5 and model.phases[1].activate == ["prop"]
    assert command("run", file, "--out", tmp_path / "by-command") == 0
    printed = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    numbers = [row for row in rows if row.startswith("dig")]
    assert len(numbers) == 5 and set(numbers) <= set(printed)
    stored = (tmp_path / name / "summary.json" for name in ("wall-results", "by-command"))
    by_page, by_command = (json.loads(path.read_bytes())["phases"] for path in stored)
    assert by_page == by_command and by_page[-1]["safety_factor"] > 1


@pytest.mark.slow
def test_clicks_drags_undo_and_changes_from_outside(tmp_path):
    with job(file := tmp_path / "wall.toml", STARTER) as (page, _):
        toe, top = (page.locator(f'circle[data-key="plates.wall.{end}"]') for end in ("toe", "top"))
        page.get_by_text("ready to run").wait_for()
        page.locator('path[data-key="ground.layers[2]"]').click(position={"x": 30, "y": 150})
        assert field(page, "ground.layers[2].top").input_value() == "-3"
        page.locator('.chosen[data-key="ground.layers[2]"]').first.wait_for(state="attached")
        low, high = toe.bounding_box(), top.bounding_box()
        x, y = low["x"] + low["width"] / 2, low["y"] + low["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 40, y + 2 * (low["y"] - high["y"]) / 11, steps=3)
        page.mouse.up()
        until(lambda: file.read_text() == STARTER.replace("toe = -11", "toe = -13"))

        field(page, "plates.wall.toe").fill("-9,5")
        page.locator('.field[data-key="plates.wall.toe"]').get_by_text("-9.5").wait_for()
        page.reload()
        page.wait_for_function("window.did_handshake")
        for expected in STARTER.replace("toe = -11", "toe = -13"), STARTER:
            page.get_by_label("Undo").click()
            until(lambda expected=expected: file.read_text() == expected)

        item(page, "fill").click()
        field(page, "materials.fill.E").fill("20")
        page.locator('.field[data-key="materials.fill.E"] .warning').wait_for()
        file.write_text(outside := STARTER.replace("q = 10", "q = 25  # the crane"))
        page.get_by_text("changed outside").wait_for()
        field(page, "materials.fill.phi").fill("30")
        until(lambda: file.read_text() == outside.replace("phi = 32", "phi = 30"))

        item(page, "3  final dig").click()
        field(page, "phases[3].excavate.level").fill("-4")
        page.get_by_role("button", name="Add another").click()
        fill(page, "phases[3].excavate[2]", x="8, 10", level=-4.5)
        until(lambda: "-4.5" in file.read_text())
        assert [dig.level for dig in spont.load(file).phases[2].excavate] == [-4, -4.5]

        item(page, "2  first dig").click()
        field(page, "phases[2].name").wait_for()
        page.get_by_label("Remove", exact=True).dblclick(delay=150)
        page.get_by_text("The job").wait_for()
        assert [phase.name for phase in spont.load(file).phases] == ["wall", "final dig"]

        page.get_by_role("tab", name="File text").click()
        page.locator(".cm-line").first.click()
        page.keyboard.press("Control+Home")
        page.keyboard.type("# checked\n")
        until(lambda: file.read_text().startswith("# checked\n# A strutted"))


@pytest.mark.slow
def test_names_order_and_the_end_of_a_strut_in_a_file_from_windows(tmp_path):
    def holds(text):
        until(lambda: file.read_bytes() == text.replace("\n", "\r\n").encode())

    text = STARTER.replace("fill", "clay_crust")
    (file := tmp_path / "wall.toml").write_bytes(text.replace("\n", "\r\n").encode())
    with job(file) as (page, _):
        page.get_by_text("ready to run").wait_for()
        end, head = (
            page.locator(f'circle[data-key="struts.prop.{key}"]').bounding_box()
            for key in ("length", "level")
        )
        x, y = end["x"] + end["width"] / 2, end["y"] + end["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.evaluate("window.dispatchEvent(new Event('focus'))")  # it is drawn again meanwhile
        page.wait_for_timeout(1000)
        page.mouse.move(x - 0.2 * (end["x"] - head["x"]), y + 4, steps=3)  # not quite level
        page.mouse.up()
        holds(text := text.replace("length = 10", "length = 8"))

        page.get_by_label("Rename").click()
        page.get_by_role("dialog").get_by_label("Name").fill("stämp")
        page.get_by_role("button", name="OK").click()
        holds(text := text.replace('"prop"', '"stämp"').replace(".prop", '."stämp"'))

        item(page, "1  clay_crust").click()
        fill(page, "ground.layers[1]", material="clay")
        page.keyboard.press("Tab")  # which must not complete the name
        item(page, "3  final dig").click()
        field(page, "phases[3].name").wait_for()
        holds(text := text.replace('"clay_crust"', '"clay"'))

        page.get_by_label("Move earlier").click()
        item(page, "2  final dig").wait_for()
        page.get_by_role("tab", name="File text").click()
        page.locator(".cm-line").first.click()
        page.keyboard.press("Control+z")
        holds(text)

        file.write_text(text.replace("toe = -11", "toe = 11"), encoding="utf-8")
        page.get_by_text("Correct the error").wait_for()
        page.get_by_role("button", name="Run", exact=True).click()
        page.get_by_text("The model has errors").wait_for()


@pytest.mark.slow
def test_results_stop_crash_and_the_other_tools_with_markup_for_names(tmp_path):
    text = STARTER.replace("Strutted wall", MARKUP).replace("first dig", MARKUP) + COARSE
    text = text.replace("street =", f'"{MARKUP}" =')
    with job(file := tmp_path / "wall.toml", text) as (page, server):
        run(page)
        page.get_by_role("cell", name=MARKUP).first.wait_for()
        first = (results := tmp_path / "wall-results" / "01-wall.vtu").stat().st_ino
        item(page, "Fields").click()
        page.locator(".strip:visible").get_by_label("initial").click()
        page.get_by_text("initial: converged").wait_for()
        frame = page.locator("svg[data-probe]").bounding_box()
        page.mouse.move(frame["x"] + 0.4 * frame["width"], frame["y"] + 0.6 * frame["height"])
        words = page.locator(".under-pointer", has_text="Pore pressure").inner_text()
        y, pressure = (
            float(re.search(f"{name} (\\S+)", words.replace("−", "-"))[1])
            for name in ("y =", "Pore pressure")
        )
        assert pressure == pytest.approx(10 * (-2 - y), rel=0.03) and y < -3

        for worker in server.process.children():
            worker.kill()
        file.write_text(text.replace("EA = 2.5e6", "EA = 2e5"))
        page.get_by_text("The model has changed since this run").wait_for()
        run(page)
        page.get_by_text("The model has changed since this run").wait_for(state="hidden")
        assert results.stat().st_ino == first  # the phases before the strut were kept
        item(page, "Summary").click()
        page.locator(".q-toggle:not(.disabled)").click()
        page.get_by_text("The run before", exact=True).wait_for()
        forces = page.locator("table", has_text="prop").locator("td:last-child").all_inner_texts()
        assert -float(forces[0]) < -float(forces[1])  # the softer strut takes less
        item(page, "Wall diagrams").click()  # which the initial phase does not have
        page.get_by_text("Both pictures have the same scales").wait_for()

        for tool, shows in [
            ("Soil tests", page.locator(".blocks img")),
            ("Compare", page.locator(".blocks:visible", has_text="Spring").locator("img")),
            ("Design", page.get_by_text("Verdict:")),
            ("Report", page.frame_locator("iframe").get_by_role("heading", name=MARKUP).first),
        ]:
            page.get_by_role("tab", name=tool).click()
            # The tab before has such a button too, until the server has answered.
            page.locator(f'[data-tab="{tool}"]').get_by_role("button", name="Calculate").click()
            shows.wait_for()

        file.write_text(text.replace(COARSE, "\n[mesh]\nsize = 0.4\n"))
        page.get_by_text("changed since. Calculate").last.wait_for()
        page.get_by_role("button", name="Run", exact=True).click()
        page.get_by_text("Run: [").wait_for()
        page.get_by_role("button", name="Stop").click()
        page.get_by_text("It was stopped").wait_for()

        page.get_by_role("button", name="Run", exact=True).click()
        page.get_by_role("tab", name="Model").click()
        field(page, "title").fill("edited during the run")
        page.get_by_text("checked for warnings when the calculation has ended").wait_for()
        page.get_by_role("button", name="Stop").click()
        page.get_by_text("The run has ended").wait_for()
        assert field(page, "title").is_visible()


@pytest.mark.slow
def test_a_drawing_and_a_soil_table_are_imported_into_a_blank_job(tmp_path):
    drawing = ezdxf.new(units=6)
    surface = [(-20, 5), (-5, 5), (5, 0), (20, 0)]
    drawing.modelspace().add_lwpolyline(surface, dxfattribs={"layer": "MARK"})
    drawing.modelspace().add_line((5, 0), (5, -6), dxfattribs={"layer": "SPONT"})
    drawing.saveas(tmp_path / "section.dxf")
    table = "material;top;gamma;E (MPa);nu;c;phi\nsand;5;18;20;0,3;1;32\ntill;-3,5;21;60;0,3;5;38\n"
    (tmp_path / "soil.csv").write_text(table)
    (tmp_path / "job").mkdir()
    with job(file := tmp_path / "job" / "wall.toml") as (page, _):
        page.get_by_label("Blank job").click()
        for name in "soil.csv", "section.dxf":
            page.get_by_role("button", name="Import").click()
            page.locator("input[type=file]").set_input_files(tmp_path / name)
            if name == "section.dxf":
                for layer, use in ("MARK", "ground.surface"), ("SPONT", "a new plate"):
                    page.locator(".field", has_text=layer).locator(".q-field").click()
                    page.get_by_role("option", name=use, exact=True).click()
                    page.get_by_role("listbox").wait_for(state="detached")
                page.get_by_role("dialog").get_by_role("button", name="Import").click()
            page.get_by_role("dialog").wait_for(state="detached")
        item(page, "SPONT").click()
        fill(page, "plates.SPONT", profile="AZ 18-700")
        page.get_by_text("ready to run").wait_for()
        item(page, "ground").click()
        page.get_by_text("The values are read from soil.csv").wait_for()
        (file.parent / "soil.csv").write_text(table.replace(";38", ";380"))
        page.evaluate("window.dispatchEvent(new Event('focus'))")
        page.get_by_text("Correct the error").wait_for()
        (file.parent / "soil.csv").write_text(table)
    model = spont.load(file)
    assert model.ground.surface == surface and model.ground.layers[1].top == -3.5
    assert model.materials["till"].E == 60e3
    assert sorted(model.plates["SPONT"].points) == [(5, -6), (5, 0)]
