"""Serve the page on this computer's loopback address."""

import errno
import os
import secrets
import socket
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path

from spont.app.guard import Guard
from spont.app.job import Job, Workers

_LOOPBACK = "127.0.0.1"
_STATIC = Path(__file__).parent / "static"


def serve(model: Path | None, port: int, in_browser: bool) -> None:
    """Print the address, and serve until Ctrl-C. A `model` that is not there yet is a new job."""
    file = None if model is None else model.resolve()
    folder = Path.cwd() if file is None else file.parent
    if file is not None and (file.is_dir() or not folder.is_dir()):
        cause = "is a folder; give a model file" if file.is_dir() else "its folder is not there"
        raise OSError(errno.ENOENT, cause, str(model))
    listener, token = _listening(port), secrets.token_urlsafe(24)
    port, workers = listener.getsockname()[1], Workers()
    try:
        jobs = [Job(file, workers)] if file is not None and file.exists() else []
        address = f"http://{_LOOPBACK}:{port}/?token={token}"
        print(address, flush=True)
        print("The page works as long as this runs. Ctrl-C ends it.", file=sys.stderr)
        # NiceGUI would look for its own storage, which is not used, in the working folder.
        os.environ["NICEGUI_STORAGE_PATH"] = str(folder / ".spont-page")
        import uvicorn
        from fastapi import FastAPI
        from fastapi.responses import Response
        from nicegui import app, ui

        from spont.app.views.shell import Shell
        from spont.app.views.start import start_page
        from spont.app.views.tools import report_response

        @ui.page("/", response_timeout=30)
        def page() -> None:
            ui.add_css(_STATIC / "page.css")
            ui.add_head_html(f"<script>{(_STATIC / 'page.js').read_text('utf-8')}</script>")
            ui.colors(primary="#0b5f8f", negative="#b3261e")
            if jobs:
                Shell(jobs[0])
            else:
                start_page(folder, file, lambda chosen: jobs.append(Job(chosen, workers)))

        @app.get("/report.html")
        def report() -> Response:
            return report_response(jobs[0] if jobs else None)

        app.on_startup(workers.warm_up)
        if in_browser:
            app.on_startup(lambda: webbrowser.open(address))
        root = FastAPI(openapi_url=None)
        options = {"tailwind": False, "show_welcome_message": False, "reconnect_timeout": 30}
        ui.run_with(root, mount_path=f"/{token}", title="spont", **options)  # type: ignore[arg-type]
        config = uvicorn.Config(
            Guard(root, token, port),
            log_level="error",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])
    finally:
        workers.close()
        listener.close()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = "is in use or not allowed; choose another, or leave out --port"
        raise OSError(error.errno, cause, f"port {port}") from None
