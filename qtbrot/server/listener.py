"""The socket, and waitress serving the application on it."""

import logging
import socket
from typing import Any

from waitress import wasyncore
from waitress.server import create_server

from qtbrot.engine.job import Job
from qtbrot.errors import InputError, QtbrotError
from qtbrot.scene.numbers import shorten
from qtbrot.server.app import App

_SPARE_THREADS = 4  # They refuse at once while every other thread holds a place in the queue.
_MOST_CONNECTIONS = 128
_MOST_HEADER_BYTES = 32_768
_MOST_BODY_BYTES = 1024
_IDLE_SECONDS = 30
_POLL_SECONDS = 0.1


def listen(host: str, port: int) -> socket.socket:
    """A listening socket. Clients that come before `run` wait for it."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"host {shorten(host)!r} is not a known name or an address") from None
    family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    try:
        return socket.create_server(address, family=family)
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        raise QtbrotError(f"cannot listen on {host} port {port}: {reason}") from error


def address_of(listening: socket.socket) -> str:
    host, port, *_ = listening.getsockname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def run(listening: socket.socket, app: App, serving: Job) -> None:
    """Serve until the job is cancelled, then close the app and every connection. Blocks."""
    # It warns whenever a refusal has to wait a moment for a thread.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    channels: dict[int, Any] = {}
    server = create_server(
        app,
        channels,
        sockets=[listening],
        ident="qtbrot",
        threads=app.limits.rendering + app.limits.waiting + _SPARE_THREADS,
        connection_limit=_MOST_CONNECTIONS,
        max_request_header_size=_MOST_HEADER_BYTES,
        max_request_body_size=_MOST_BODY_BYTES,
        channel_timeout=_IDLE_SECONDS,
        channel_request_lookahead=1,  # Reading on is how it notices that a client has gone.
    )
    try:
        while not serving.cancelled:
            wasyncore.loop(_POLL_SECONDS, map=channels, count=1)
    finally:
        serving.cancel()
        server.task_dispatcher.shutdown()
        app.close()
        wasyncore.close_all(channels)
