# PyInstaller's recipe for a self-contained folder. qtbrot must be installed, and not as editable.
import shutil
import subprocess
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

here = Path(SPECPATH)

analysis = Analysis(
    [str(here / "launcher.py")],
    # Commands, children and the public API are imported by name, which PyInstaller cannot follow.
    hiddenimports=[*collect_submodules("qtbrot"), "qtbrot.__main__"],
    datas=[*collect_data_files("qtbrot"), *copy_metadata("qtbrot", recursive=True)],
    # The cache of compiled kernels is named after their sources, and numba reads those too.
    module_collection_mode={"qtbrot": "py"},
    excludes=["dask", "distributed", "pytest", "setuptools", "tkinter"],
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="qtbrot",
    # The commands need a console. One that Windows opens for a double click is put away.
    hide_console="hide-early" if sys.platform == "win32" else None,
)
folder = Path(COLLECT(program, analysis.binaries, analysis.datas, name="qtbrot").name)

shutil.copy(here.parent / "THIRD-PARTY.md", folder)
listing = ["--format=plain-vertical", "--with-urls", "--with-license-file", "--no-license-path"]
subprocess.run(
    [sys.executable, "-m", "piplicenses", *listing, f"--output-file={folder / 'LICENSES.txt'}"],
    check=True,
)
if sys.platform == "linux":
    shutil.copytree(here.parent / "desktop", folder / "desktop")
