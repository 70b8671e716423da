import errno
import json
import subprocess
import sys

import numpy as np
import pytest

import spont
import spont.results.store.folder
from tests.models import SAND, dig, pit


def tables():
    strut = {"level": -1, "side": "right", "length": 10, "EA": 1e6}
    phases = dig(-1.5, "first"), dig(-3, "second", activate=["prop"]), dig(-4, "third")
    return pit(SAND, *phases, struts={"prop": strut}, mesh={"size": 2}, points={"p": [-1, 0]})


def rerun(model, folder, **options):
    """The results, and the phases that were calculated."""
    told = []
    results = spont.run(spont.Model(**model), folder, progress=told.append, **options)
    return results, [progress.phase for progress in told if progress.task == "done"]


def assert_as_fresh(results, model):
    fresh = spont.run(spont.Model(**model))
    assert results.complete and len(results.phases) == len(fresh.phases)
    for ours, theirs in zip(results.phases, fresh.phases, strict=True):
        left_out = {"file", "fingerprint"}
        assert ours.model_dump(exclude=left_out) == theirs.model_dump(exclude=left_out)
        for name, values in theirs.fields.point_data.items():
            assert np.array_equal(ours.fields.point_data[name], values)


def stiffer_prop(model):
    model["struts"]["prop"]["EA"] = 2e6


def weaker_soil(model):
    model["materials"]["soil"]["phi"] = 31


def safety_early(model):
    model["phases"][1]["safety"] = {"target": 1.1}


def one_more(model):
    model["phases"].append({"name": "branch", "after": "first", "activate": ["prop"]})


ALL = ["initial", "wall", "first", "second", "third"]


@pytest.mark.parametrize(
    ("change", "calculated"),
    [
        (lambda model: model.update(title="renamed"), []),
        (stiffer_prop, ["second", "third"]),
        (safety_early, ["first"]),
        (one_more, ["branch"]),
        (weaker_soil, ALL),
        (lambda model: model.update(mesh={"size": 1.9}), ALL),
        (lambda model: model["points"].update(p=[-2, 0]), ALL),
    ],
)
def test_a_rerun_calculates_what_changed_and_equals_a_fresh_run(tmp_path, change, calculated):
    model = tables()
    rerun(model, tmp_path)
    change(model)
    assert rerun(model, tmp_path)[1] == calculated
    assert_as_fresh(spont.open_results(tmp_path), model)
    assert spont.open_results(tmp_path).title == model.get("title", "")


def test_a_waling_and_a_wait_go_on_exactly(tmp_path):
    model = tables()
    model["materials"]["soil"] |= {"drainage": "undrained-a", "k": 1e-3}
    sections = [{"name": name, "length": 2} for name in "abc"]
    model["waling"] = {"level": -1, "EI": 5e4, "sections": sections, "strip": 2}
    model["phases"][1] |= {"activate": ["waling"], "days": 1}
    model["phases"][2]["sections"] = ["b"]
    rerun(model, tmp_path)
    model["phases"][3]["days"] = 1
    results, calculated = rerun(model, tmp_path)
    assert calculated == ["third"]
    assert_as_fresh(results, model)


def test_fresh_calculates_everything(tmp_path):
    rerun(tables(), tmp_path)
    assert rerun(tables(), tmp_path, fresh=True)[1] == ALL


@pytest.mark.parametrize("harm", [lambda data: None, lambda data: data[:900] + b"?!" + data[902:]])
def test_a_lost_or_damaged_state_is_calculated_again(tmp_path, harm):
    model = tables()
    rerun(model, tmp_path)
    state = tmp_path / "restart" / "02-first.npz"
    content = harm(state.read_bytes())
    state.unlink() if content is None else state.write_bytes(content)
    stiffer_prop(model)
    results, calculated = rerun(model, tmp_path)
    assert calculated == ["first", "second", "third"]
    assert_as_fresh(results, model)


def test_old_results_never_pass_for_new_ones(tmp_path):
    model = tables()
    old, _ = rerun(model, tmp_path)
    stiffer_prop(model)

    def stop(progress):
        if progress.phase == "second":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        spont.run(spont.Model(**model), tmp_path, progress=stop)
    stored = spont.open_results(tmp_path)
    assert [phase.name for phase in stored.phases] == ALL[:3] and not stored.complete
    assert len(list(tmp_path.glob("*.vtu"))) == 3
    rerun(model, tmp_path)
    with pytest.raises(spont.ResultsError, match="another run"):
        _ = old["third"].fields


def test_what_was_made_from_old_results_is_moved_aside(tmp_path):
    model = tables()
    rerun(model, tmp_path)
    for name in "tables", "tables.xlsx":
        spont.write_tables(tmp_path, tmp_path / name)
    rerun(model, tmp_path)
    assert not (tmp_path / "outdated").exists()
    stiffer_prop(model)
    rerun(model, tmp_path)
    assert {path.name for path in (tmp_path / "outdated" / "1").iterdir()} == {
        "tables",
        "tables.xlsx",
    }
    assert not list(tmp_path.glob("tables*"))


def test_a_folder_takes_one_run_at_a_time(tmp_path):
    def intrude(progress):
        if progress.phase == "first" and progress.task == "done":
            for work in lambda: rerun(tables(), tmp_path), lambda: spont.write_tables(tmp_path):
                with pytest.raises(spont.ResultsError, match="in use by another run") as error:
                    work()
                refused.append(error)

    refused = []
    assert spont.run(spont.Model(**tables()), tmp_path, progress=intrude).converged
    assert len(refused) == 2


def test_damaged_fields_are_refused_and_calculated_again(tmp_path):
    results, _ = rerun(tables(), tmp_path)
    content = (path := tmp_path / "02-first.vtu").read_bytes()
    path.write_bytes(content[:5000] + b"AAAABBBB" + content[5008:])
    with pytest.raises(spont.ResultsError, match="damaged"):
        _ = results["first"].fields
    assert rerun(tables(), tmp_path)[1] == ["first"]


def test_a_users_copy_of_a_result_is_left_alone(tmp_path):
    model = tables()
    rerun(model, tmp_path)
    (copy := tmp_path / "04-third-kept.vtu").write_bytes((tmp_path / "04-third.vtu").read_bytes())
    weaker_soil(model)
    rerun(model, tmp_path)
    assert copy.exists()


def test_a_full_disk_leaves_the_finished_phases_readable(tmp_path, monkeypatch):
    def write_vtu(fields, path):
        if "second" in path.name:
            path.write_text("<?xml")
            raise OSError(errno.ENOSPC, "No space left on device")
        real(fields, path)

    real = spont.results.store.folder.write_vtu
    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"second\.vtu: No space"):
        patch.setattr(spont.results.store.folder, "write_vtu", write_vtu)
        rerun(tables(), tmp_path)
    assert all(len(phase.fields.cells) for phase in spont.open_results(tmp_path).phases)
    assert not list(tmp_path.glob(".*"))
    assert rerun(tables(), tmp_path)[1] == ["second", "third"]


# It is killed outright, just as it is about to give its nth file its name.
KILLED = """
import json, os, pathlib, sys
import spont

def replace(self, target, real=pathlib.Path.replace, left=[int(sys.argv[3])]):
    left[0] -= 1
    if not left[0]:
        os.kill(os.getpid(), 9)
    return real(self, target)

pathlib.Path.replace = replace
spont.run(spont.Model(**json.loads(sys.argv[1])), sys.argv[2])
"""


@pytest.mark.slow
def test_a_run_that_is_killed_again_and_again_ends_as_a_fresh_one(tmp_path):
    """The summary is written first, and then each phase's fields, its state and the summary."""
    for files, finished in (3, 0), (4, 0), (5, 1), (7, 2), (8, 4):
        command = [sys.executable, "-c", KILLED, json.dumps(tables()), tmp_path, str(files)]
        assert subprocess.run(command).returncode != 0
        stored = spont.open_results(tmp_path)
        assert len(stored.phases) == finished and not stored.complete
        assert all(len(phase.fields.cells) for phase in stored.phases)
    results, calculated = rerun(tables(), tmp_path)
    assert calculated == ["third"] and not list(tmp_path.rglob(".*"))
    assert_as_fresh(results, tables())


def test_threads_change_no_number(monkeypatch):
    model = tables()
    model["phases"][1]["safety"] = model["phases"][2]["safety"] = {"target": 1.3}
    monkeypatch.setenv("SPONT_THREADS", "3")
    results = spont.run(spont.Model(**model))
    monkeypatch.setenv("SPONT_THREADS", "1")
    assert_as_fresh(results, model)
