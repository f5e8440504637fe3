"""How kernels are compiled, and where the result is kept."""

import hashlib
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core.caching import FunctionCache

from qtbrot.kernels.linking import KernelCompiler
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

# Kernels allocate nothing, so they can do without numba's reference counting.
_OPTIONS = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "pipeline_class": KernelCompiler,
}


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
    folder = cache_folder() / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return scratch_folder()
    return folder


class _HealingCache(FunctionCache):  # type: ignore[misc]
    """A crash or a full disk can leave a file empty or cut short. Its kernel is compiled again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling can raise nearly anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, result)


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep it on disk."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(compiled_folder())
    try:
        jitted = numba.njit(function, nogil=True, **_OPTIONS)
        jitted._cache = _HealingCache(function)
        return cast(F, jitted)
    finally:
        numba.config.CACHE_DIR = usual


def helper(function: F) -> F:
    """Compile a function that only kernels call."""
    return _internal(function, forceinline=False)


def inline(function: F) -> F:
    """Compile a helper into each caller, so that its lanes stay in registers."""
    return _internal(function, forceinline=True)


def _internal(function: F, forceinline: bool) -> F:
    jitted = numba.njit(function, no_cpython_wrapper=True, forceinline=forceinline, **_OPTIONS)
    # Left alone, numba compiles a function anew for each constant that it is called with.
    template_for = jitted.get_call_template
    jitted.get_call_template = lambda kinds, named: template_for(
        tuple(map(numba.types.unliteral, kinds)), named
    )
    return cast(F, jitted)
