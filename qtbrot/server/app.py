"""The WSGI application: it picks a route, and turns errors into statuses."""

import time
from collections.abc import Callable
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIEnvironment

from qtbrot.engine.job import Job
from qtbrot.errors import InputError, QtbrotError
from qtbrot.scene.numbers import shorten
from qtbrot.server.gallery import Gallery
from qtbrot.server.gate import Gate
from qtbrot.server.limits import Limits, RefusedError
from qtbrot.server.routes import ROUTES

_USAGE = """qtbrot draws fractals at these addresses:

/render?formula=burning-ship&size=800x600&palette=ember
/mandelbrot?width=700&height=700&iterations=120&offsetX=0.5&hue=120&out=.jpg"""

_EXTRA_HEADERS = {
    HTTPStatus.METHOD_NOT_ALLOWED: {"Allow": "GET, HEAD"},
    HTTPStatus.SERVICE_UNAVAILABLE: {"Retry-After": "1"},
}

_PLAIN_IN_HEADERS = "".join(chr(code) for code in range(ord(" "), ord("~") + 1)).replace("%", "")
# Characters. Each takes at most 12 bytes when escaped, and proxies often allow 8 KB for headers.
_LONGEST_HEADER = 600


class _Response(NamedTuple):
    status: HTTPStatus
    headers: dict[str, str]
    body: bytes


class App:
    """Answers requests until `serving` is cancelled. Any thread may call it, and so `log`."""

    def __init__(
        self, save_dir: Path, limits: Limits, serving: Job, log: Callable[[str], None]
    ) -> None:
        self.limits, self._log = limits, log
        self._gate = Gate(limits, serving)
        self._gallery = Gallery(save_dir, limits.saved_bytes)

    def close(self) -> None:
        self._gate.close()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> list[bytes]:
        started = time.monotonic()
        status, headers, body = self._answer(environ)
        # Reasons quote the request, so a browser must not take them for a page.
        headers |= {"Content-Length": str(len(body)), "X-Content-Type-Options": "nosniff"}
        fields = [(name, _header_text(text)) for name, text in headers.items()]
        start_response(f"{status.value} {status.phrase}", fields)
        request = shorten(f"{environ['REQUEST_METHOD']} {environ['REQUEST_URI']}", 300)
        self._log(f"{status.value} {time.monotonic() - started:.3f} s {request}")
        return [] if environ["REQUEST_METHOD"] == "HEAD" else [body]

    def _answer(self, environ: WSGIEnvironment) -> _Response:
        path = environ["PATH_INFO"]
        if environ["REQUEST_METHOD"] not in ("GET", "HEAD"):
            return _text(HTTPStatus.METHOD_NOT_ALLOWED, "only GET and HEAD are served")
        if path not in ROUTES:
            return _text(HTTPStatus.OK if path == "/" else HTTPStatus.NOT_FOUND, _USAGE)
        try:
            return self._draw(path, environ)
        except InputError as error:
            return _text(HTTPStatus.BAD_REQUEST, str(error))
        except RefusedError as error:
            if error.__cause__:
                self._log(f"{error}: {error.__cause__}")
            return _text(error.status, str(error))
        except QtbrotError as error:
            return _text(HTTPStatus.INTERNAL_SERVER_ERROR, str(error))
        except MemoryError:
            return _text(HTTPStatus.SERVICE_UNAVAILABLE, "there is not enough memory for this")

    def _draw(self, path: str, environ: WSGIEnvironment) -> _Response:
        work = ROUTES[path](environ["QUERY_STRING"], self.limits)
        drawing = self._gate.run(work, environ["waitress.client_disconnected"])
        headers = {"Content-Type": drawing.media_type}
        if drawing.notice:
            headers["X-Notice"] = drawing.notice
        if drawing.name and environ["REQUEST_METHOD"] == "GET":
            self._gallery.save(drawing.name, drawing.data)
            headers["X-Saved-As"] = drawing.name
        return _Response(HTTPStatus.OK, headers, drawing.data)


def _header_text(text: str) -> str:
    """A header holds only printable ASCII, so the rest is escaped as it would be in an address."""
    return quote(shorten(text, _LONGEST_HEADER), safe=_PLAIN_IN_HEADERS, errors="replace").strip()


def _text(status: HTTPStatus, text: str) -> _Response:
    headers = {"Content-Type": "text/plain; charset=utf-8"} | _EXTRA_HEADERS.get(status, {})
    return _Response(status, headers, f"{text}\n".encode())
