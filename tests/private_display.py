"""An X display for one test process alone. Linux only.

A display has one focus, one pointer and one clipboard, so tests with windows can run side by side
only on separate displays.

The server must outlive the process, because Qt exits with an error when it loses its display. It
must also stop when the process crashes or is killed, and then no Python runs. So a shell stops it:
that waits on a pipe whose other end the system closes when the process ends, for whatever reason.
"""

import os
import secrets
import struct
import subprocess
import tempfile
from pathlib import Path

# Xvfb picks a free display number, and prints it when it is ready for clients.
_SERVE_UNTIL_INPUT_ENDS = """
folder=$1
exec 3<&0  # A background command would get /dev/null as its input.
{
    Xvfb -displayfd 1 -screen 0 1920x1080x24 -noreset -nolisten tcp -auth "$folder/authority" &
    exec >&-  # So that the output ends if Xvfb fails.
    read -r _ <&3
    kill $!
    wait
    rm -r "$folder"
} 2>"$folder/log" &
"""

_ANY_ADDRESS = 0xFFFF  # FamilyWild, in an Xauthority file.


def start_private_display() -> dict[str, str]:
    """Start an Xvfb that stops when this process ends. Returns the environment that selects it."""
    folder = Path(tempfile.mkdtemp(prefix="qtbrot-display-"))
    authority = folder / "authority"
    authority.write_bytes(_new_authority())
    watched_end, _open_until_exit = os.pipe()
    with subprocess.Popen(
        ["sh", "-c", _SERVE_UNTIL_INPUT_ENDS, "sh", folder],
        stdin=watched_end,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        start_new_session=True,  # Ctrl+C must not end the shell before it has stopped Xvfb.
    ) as shell:
        number = shell.stdout.readline().strip()
    os.close(watched_end)
    if not number:
        raise RuntimeError(f"Xvfb did not start:\n{(folder / 'log').read_text()}")
    return {"DISPLAY": f":{number}", "XAUTHORITY": str(authority), "QT_QPA_PLATFORM": "xcb"}


def _new_authority() -> bytes:
    """An Xauthority file with a random cookie, which keeps other users off the display."""
    address = display_number = b""  # These match any.
    fields = address, display_number, b"MIT-MAGIC-COOKIE-1", secrets.token_bytes(16)
    counted = (struct.pack(">H", len(field)) + field for field in fields)
    return struct.pack(">H", _ANY_ADDRESS) + b"".join(counted)
