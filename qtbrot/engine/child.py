"""Child processes, for work that would hold the GIL and make a window stutter."""

import os
import subprocess
import sys
from pathlib import Path

import qtbrot


def start_child(module: str, *arguments: str) -> subprocess.Popen[bytes]:
    """Run one of qtbrot's modules with pipes to it, out of reach of the terminal's Ctrl-C.

    multiprocessing would import the caller's main script again, and cannot start from a daemon.
    """
    search_path = os.pathsep.join([str(Path(qtbrot.__file__).parent.parent), *sys.path[1:]])
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": search_path},
        start_new_session=True,
    )


def stop_child(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.communicate()
