"""Finding out, before Qt can abort the process, whether a window can be opened. No Qt here."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qtbrot.errors import QtbrotError

# Each table maps a shared library to the Debian package that holds it.
BASE_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
WAYLAND_LIBRARIES = {
    "libwayland-client.so.0": "libwayland-client0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
}

_WITHOUT_DISPLAY = (
    "run qtbrot from a desktop or through 'ssh -X', "
    "or use 'qtbrot render' and 'qtbrot video', which need no display"
)


@contextmanager
def usable_display() -> Iterator[None]:
    """Raise QtbrotError, naming the cure, unless Qt can start. Start Qt inside the block."""
    platform = _platform()
    if platform == "xcb":
        name = os.environ.get("DISPLAY")
        if not name:
            raise QtbrotError(f"there is no display to open the window on; {_WITHOUT_DISPLAY}")
        require_libraries(BASE_LIBRARIES | X11_LIBRARIES)
        with _x11_connection(name):
            yield
        return
    if platform == "wayland":
        if not _wayland_is_running():
            raise QtbrotError(f"there is no Wayland display; {_WITHOUT_DISPLAY}")
        require_libraries(BASE_LIBRARIES | WAYLAND_LIBRARIES)
    elif platform:
        require_libraries(BASE_LIBRARIES)
    yield


def require_libraries(packages: dict[str, str]) -> None:
    """Raise one error that lists every library that cannot be loaded, and its package."""
    if missing := [library for library in packages if not _loads(library)]:
        names = " ".join(packages[library] for library in missing)
        raise QtbrotError(
            f"the window needs system libraries that are missing ({', '.join(missing)}); "
            f"on Debian or Ubuntu, run: sudo apt-get install {names}"
        )


def _platform() -> str | None:
    """The platform plugin that Qt will use, or None on systems where it needs no help."""
    if sys.platform != "linux":
        return None
    asked = os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb"
    choices = [choice.partition(":")[0] for choice in asked.split(";")]
    usable = (choice for choice in choices if choice != "wayland" or _wayland_is_running())
    return next(usable, choices[0])


def _wayland_is_running() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    with suppress(OSError):  # After `su`, the folder is another user's.
        return name is not None and Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).is_socket()
    return False


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


@contextmanager
def _x11_connection(name: str) -> Iterator[None]:
    """Stay connected meanwhile: an X server resets, refusing Qt, when its last client leaves."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    try:
        if xcb.xcb_connection_has_error(connection):
            raise QtbrotError(f"the display {name!r} does not answer; {_WITHOUT_DISPLAY}")
        yield
    finally:
        xcb.xcb_disconnect(connection)
