# PyInstaller's recipe for a self-contained folder. qtbrot must be installed, and not as editable.
import runpy
import shutil
import sys
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

here = Path(SPECPATH)

analysis = Analysis(
    [str(here / "launcher.py")],
    # Commands, children and the public API are imported by name, which PyInstaller cannot follow.
    hiddenimports=[
        *collect_submodules("qtbrot"),
        *collect_submodules("cmap.data"),
        "qtbrot.__main__",
        "font_source_sans_pro",
    ],
    datas=[
        *collect_data_files("qtbrot"),
        *collect_data_files("cmap"),
        *collect_data_files("lark"),
        # A caption may name any of its styles.
        *collect_data_files("font_source_sans_pro"),
        *copy_metadata("qtbrot", recursive=True),
    ],
    # The cache of compiled kernels is named after their sources, and numba reads those too.
    module_collection_mode={"qtbrot": "py"},
    # readline is of no use here, and would load a GPL library into the program itself.
    # So would PyInstaller, which cmap's recipe for it brings along.
    excludes=["dask", "distributed", "PyInstaller", "pytest", "readline", "setuptools", "tkinter"],
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="qtbrot",
    # The commands need a console. One that Windows opens for a double click is put away.
    hide_console="hide-early" if sys.platform == "win32" else None,
)
collected = COLLECT(program, analysis.binaries, analysis.datas, name="qtbrot")
folder = Path(collected.name)

shutil.copy(here.parent / "THIRD-PARTY.md", folder)
notices = runpy.run_path(str(here / "notices.py"))
notices["write_notices"](folder / "licences", [source for _, source, _ in analysis.binaries])
included = [*analysis.scripts, *analysis.pure, *analysis.binaries, *analysis.datas]
notices["warn_of_unlisted"](folder / "THIRD-PARTY.md", [source for _, source, _ in included])
if sys.platform == "linux":
    shutil.copytree(here.parent / "desktop", folder / "desktop")
if sys.platform == "darwin":
    # The same kinds of file as on Linux. Finder knows only the last part of a suffix.
    globs = ElementTree.parse(here.parent / "desktop" / "qtbrot.xml").iterfind(".//{*}glob")
    suffixes = sorted({each.get("pattern").rpartition(".")[2] for each in globs} - {"toml"})
    kinds = {"CFBundleTypeName": "Fractal", "CFBundleTypeRole": "Editor"}
    about = {
        "CFBundleDocumentTypes": [kinds | {"CFBundleTypeExtensions": suffixes}],
        "LSBackgroundOnly": False,  # Which a program that also has commands would otherwise be.
        "NSHighResolutionCapable": True,
    }
    BUNDLE(collected, name="qtbrot.app", version=version("qtbrot"), info_plist=about)
    shutil.copy(folder / "THIRD-PARTY.md", folder.parent)
    shutil.copytree(folder / "licences", folder.parent / "licences", dirs_exist_ok=True)
