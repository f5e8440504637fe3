"""How kernels are compiled, and where the result is kept."""

import hashlib
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding

from qtbrot.kernels.numba_internals import (
    PRIVATE_OPTIONS,
    compile_once_for_all_constants,
    keep_on_disk,
)
from qtbrot.kernels.old_caches import NAME_LENGTH, remove_unused_beside
from qtbrot.paths import cache_folder, scratch_folder

F = TypeVar("F", bound=Callable[..., Any])

_FROM_OUTSIDE = (
    "scene/field.py",
    "scene/grid.py",
    "scene/step.py",
    "language/program.py",
    "language/ending.py",
    "language/size.py",
    "language/perturbation/__init__.py",
    "language/perturbation/derived.py",
    "language/perturbation/slots.py",
)

# With numpy's model, a division by zero gives infinity and so needs no check.
_OPTIONS = {"error_model": "numpy", **PRIVATE_OPTIONS}


def kernel_sources() -> list[Path]:
    """Every file whose code ends up in a kernel."""
    here = Path(__file__).parent
    return [*sorted(here.rglob("*.py")), *(here.parent / name for name in _FROM_OUTSIDE)]


@cache
def compiled_folder() -> Path:
    """The folder of compiled kernels for these sources on this machine.

    numba notices changes only in the file that defines a function, so the name is a hash of all.
    """
    cpu = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    asked = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    machine = sys.version, numba.__version__, binding.llvm_version_info, cpu, asked
    digest = hashlib.sha256(repr((machine, __file__)).encode())
    for source in kernel_sources():
        digest.update(source.read_bytes())
    folder = cache_folder() / "kernels" / digest.hexdigest()[:NAME_LENGTH]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return scratch_folder()
    remove_unused_beside(folder)
    return folder


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep it on disk."""
    jitted = numba.njit(function, nogil=True, **_OPTIONS)
    keep_on_disk(jitted, str(compiled_folder()))
    return cast(F, jitted)


def compile_for(function: Any, *arguments: object) -> None:
    """Compile a kernel for arguments of the same types as these, without running it."""
    function.compile(tuple(map(numba.typeof, arguments)))


def helper(function: F) -> F:
    """Compile a function that only kernels call."""
    return _internal(function, forceinline=False)


def inline(function: F) -> F:
    """Compile a helper into each caller, so that its lanes stay in registers."""
    return _internal(function, forceinline=True)


def _internal(function: F, forceinline: bool) -> F:
    jitted = numba.njit(function, no_cpython_wrapper=True, forceinline=forceinline, **_OPTIONS)
    compile_once_for_all_constants(jitted)
    return cast(F, jitted)
