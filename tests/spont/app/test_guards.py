"""The guards, against a server that this test starts."""

import http.client

import psutil
import pytest

import spont
from spont.app.editing.new_files import store_upload
from spont.app.editing.toml_text import NotEditable
from spont.app.guard import MOST_UPLOAD_BYTES
from spont.app.tasks.section import sketch
from spont.examples import example
from spont.model.io.paths import CONFINED
from tests.spont.app.driving import PATIENCE, served
from tests.stored_jobs import command

SOCKET = "_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("guards") / "wall.toml") as own:
        yield own


def ask(server, path, method="GET", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE)
    connection.request(method, path.replace("TOKEN", server.token), headers=headers)
    answer = connection.getresponse()
    connection.close()
    return answer


def test_every_request_and_socket_needs_the_token(server):
    assert ask(server, "/?token=TOKEN").headers["location"] == f"/{server.token}/"
    page = ask(server, "/TOKEN/")
    assert page.status == 200 and "set-cookie" not in page.headers and len(server.token) >= 32
    assert "default-src 'self'" in page.headers["content-security-policy"]
    assert ask(server, f"/TOKEN/{SOCKET}", **UPGRADE).status == 101
    paths = "/", "/?token=", "/?token=%C3%A5", "/TOKENx/", "/%C3%A5/", "/report.html", "/x/TOKEN/"
    assert {ask(server, path).status for path in paths} == {403}
    assert ask(server, f"/{SOCKET}", **UPGRADE).status == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused_even_with_the_token(server, headers):
    assert ask(server, "/?token=TOKEN", **headers).status == 403
    assert ask(server, "/TOKEN/", **headers).status == 403
    assert ask(server, f"/TOKEN/{SOCKET}", **UPGRADE, **headers).status == 403


def test_it_listens_on_loopback_alone(server):
    own = [c.laddr for c in server.process.net_connections() if c.status == psutil.CONN_LISTEN]
    assert own == [("127.0.0.1", server.port)]


def test_an_upload_must_state_a_length_within_the_limit(server):
    path = "/TOKEN/_nicegui/client/1/upload/1"
    large = {"Content-Length": str(2 * MOST_UPLOAD_BYTES)}
    assert ask(server, path, "POST", **large).status == 413
    assert ask(server, path, "POST", **{"Transfer-Encoding": "chunked"}).status == 411


def test_a_port_that_is_taken_is_named(server, tmp_path, capsys):
    assert command("open", tmp_path / "a.toml", "--port", server.port, "--no-browser") == 2
    assert f"port {server.port}" in capsys.readouterr().err


def test_an_upload_stays_in_the_folder_and_replaces_nothing(tmp_path):
    (folder := tmp_path / "job").mkdir()
    (folder / "soil.csv").write_text("mine")
    names = "../soil.csv", "..\\..\\soil.csv", "C:a:b.csv", "nul.csv"
    stored = [store_upload(folder, name, b"new") for name in names]
    assert [path.name for path in stored] == ["soil-2.csv", "soil-2.csv", "C_a_b.csv", "_nul.csv"]
    assert {path.parent for path in stored} == {folder}
    assert (folder / "soil.csv").read_text() == "mine"
    with pytest.raises(NotEditable):
        store_upload(folder, "wall.toml", b"")


@pytest.mark.parametrize("name", ["../line.csv", "..\\\\line.csv", "link.csv", "LINK.CSV", "{}"])
def test_the_page_reads_no_file_outside_the_folder(tmp_path, name):
    (outside := tmp_path / "line.csv").write_text("-35, 0\n10, 0\n")
    (folder := tmp_path / "job").mkdir()
    (folder / "link.csv").symlink_to(outside)
    name, starter = name.format(outside), example("starter").decode()
    text = starter.replace("[[-35, 0], [10, 0]]", f'{{ file = "{name}" }}')
    (file := folder / "wall.toml").write_text(text)
    assert spont.load(file).ground.surface == [(-35, 0), (10, 0)]  # as the commands may
    before = CONFINED.set(True)
    try:
        for own in text, f'{starter}\n[mesh]\nfile = "{name}"\n':
            assert "outside the model's folder" in sketch(file, own, "", False).errors[0].cause
    finally:
        CONFINED.reset(before)
