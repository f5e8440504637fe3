"""Child processes, for work that would hold the GIL and make a window stutter."""

import os
import subprocess
import sys
from pathlib import Path

import qtbrot
from qtbrot.paths import cache_folder

if sys.platform == "win32":
    NO_CONSOLE = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
else:
    NO_CONSOLE = 0
"""Windows ignores `start_new_session`. These flags do its job, and keep a console from opening."""


def start_child(module: str, *arguments: str) -> subprocess.Popen[bytes]:
    """Run one of qtbrot's modules with pipes to it, out of reach of the terminal's Ctrl-C.

    multiprocessing would import the caller's main script again, and cannot start from a daemon.
    In a bundle, the executable is packaging/bundle/launcher.py, which takes the same arguments.
    """
    search_path = os.pathsep.join([str(Path(qtbrot.__file__).parent.parent), *sys.path[1:]])
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": search_path, "QTBROT_CACHE": str(cache_folder())},
        start_new_session=True,
        creationflags=NO_CONSOLE,
    )


def stop_child(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.communicate()
