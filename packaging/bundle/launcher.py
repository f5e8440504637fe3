"""The bundle's entry point. It also stands in for the `python -P -m` that starts a child."""

import os
import runpy
import sys


def _restore_library_path() -> None:
    """Other programs, such as a video player, must not load the bundle's libraries."""
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # So our own children set it again.


if sys.platform == "linux":
    _restore_library_path()
module = "qtbrot"
if sys.argv[1:3] == ["-P", "-m"] and "".join(sys.argv[3:4]).startswith("qtbrot."):
    module = sys.argv[3]
    del sys.argv[1:4]
runpy.run_module(module, run_name="__main__", alter_sys=True)
