"""Child processes, for work that would hold the GIL and make a window stutter."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import qtbrot
from qtbrot.paths import cache_folder

APART: dict[str, Any]
"""Popen's options for a child that the terminal's Ctrl-C does not reach, and that has no console.

A session of its own would do that too, but Linux then ignores the priority that it inherits.
"""
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    APART = {"process_group": 0}


def start_child(module: str, *arguments: str) -> subprocess.Popen[bytes]:
    """Run one of qtbrot's modules with pipes to it.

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
        **APART,
    )


def stop_child(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.communicate()
