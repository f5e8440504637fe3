"""Gathering the licence texts that a bundle needs beyond those in its packages' metadata."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import distributions, files
from pathlib import Path

# The wheels of Qt, ICU, FFmpeg and the icon fonts come without these.
_STANDARD = "Apache-2.0", "CC-BY-4.0", "GPL-3.0", "ICU", "LGPL-3.0", "OFL-1.1"
_DEBIAN = Path("/usr/share")


def write_notices(folder: Path, binaries: Iterable[str]) -> None:
    """Fill a new folder. `binaries` are the paths that the bundle's libraries were copied from."""
    folder.mkdir()
    for name in _STANDARD:
        shutil.copy(_file_of("spdx", f"{name}.txt"), folder)
    shutil.copy(_file_of("pyinstaller", "COPYING.txt"), folder / "PyInstaller.txt")
    home = sys.base_prefix if sys.platform == "win32" else sysconfig.get_path("stdlib")
    shutil.copy(Path(home, "LICENSE.txt"), folder / "Python.txt")
    if sys.platform == "linux":
        system = [Path(path) for path in binaries if path.startswith(("/lib", "/usr/lib"))]
        _write_system_notices(folder / "system", system)


def warn_of_unlisted(listing: Path, sources: Iterable[str]) -> None:
    """Name each package that the listing lacks, if any of these files was copied from it."""
    text = _comparable(listing.read_text(encoding="utf-8"))
    copied = set(map(Path, sources))
    for package in distributions():
        is_included = any(Path(file.locate()) in copied for file in package.files or ())
        if is_included and not re.search(rf"\b{re.escape(_comparable(package.name))}\b", text):
            print(f"qtbrot: {listing.name} does not list {package.name}", file=sys.stderr)


def _comparable(text: str) -> str:
    """In a package's name, case does not matter, and an underscore is a hyphen."""
    return text.lower().replace("_", "-")


def _file_of(distribution: str, name: str) -> Path:
    return next(Path(file.locate()) for file in files(distribution) or () if file.name == name)


def _write_system_notices(folder: Path, libraries: list[Path]) -> None:
    """Only Debian's packages can be traced. The index names the libraries that could not be."""
    folder.mkdir()
    index = []
    for library in sorted(libraries):
        package = _package_of(library)
        notice = _DEBIAN / "doc" / package / "copyright"
        if package and notice.exists():
            shutil.copy(notice, folder / f"{package}.txt")
            index.append(f"{library.name}: {package}.txt\n")
        else:
            print(f"qtbrot: found no licence for {library}", file=sys.stderr)
            index.append(f"{library.name}: no licence found\n")
    (folder / "INDEX.txt").write_text("".join(index), encoding="utf-8")
    if (common := _DEBIAN / "common-licenses").is_dir():  # The notices refer to these.
        shutil.copytree(common, folder / common.name)


def _package_of(library: Path) -> str:
    """The Debian package that installed a file, or an empty string."""
    if not shutil.which("dpkg-query"):
        return ""
    real = os.path.realpath(library)
    # /lib is a link to /usr/lib, and a package may know its file by either name.
    search = ["dpkg-query", "--search", real, real.removeprefix("/usr")]
    return subprocess.run(search, capture_output=True, text=True).stdout.partition(":")[0]
