"""Every name of numba's that qtbrot uses and numba does not promise to keep.

Each comes with the reason for using it, and has a test in tests/kernels/test_numba_internals.py.
After an upgrade of numba, this is the one file to check. No other imports from `numba.core`.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache

# These emit a few common LLVM instructions. numba's own guide to extending it uses them.
from numba.core.cgutils import get_or_insert_function, pack_array, unpack_tuple
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# LLVM is not safe for threads, so code that calls it directly must hold the lock that numba holds.
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.typing.templates import AbstractTemplate, infer, infer_global

__all__ = [
    "PRIVATE_OPTIONS",
    "compile_once_for_all_constants",
    "declare_typing",
    "get_or_insert_function",
    "global_compiler_lock",
    "keep_on_disk",
    "pack_array",
    "unpack_tuple",
]

_setting_cache_folder = (
    threading.Lock()
)  # The setting is global, and any thread may import kernels.


def _defined(module: Any) -> list[Any]:
    return [function for function in module.functions if not function.is_declaration]


class _HelperLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A helper's code, which is left unoptimised until a kernel links with it."""

    def _optimize_final_module(self) -> None:
        for function in _defined(self._final_module):
            function.linkage = "linkonce_odr"
        self._shared_module = self._final_module.clone()  # What callers link with.
        for function in _defined(self._final_module):
            function.linkage = "available_externally"  # It is not assembled.


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A kernel's code, in which its helpers are hidden from outside and then optimised."""

    def _optimize_final_module(self) -> None:
        for function in _defined(self._final_module):
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class _KernelCompiler(Compiler):  # type: ignore[misc]
    """Has LLVM optimise a kernel and its helpers once, together.

    Left alone, numba optimises and assembles every helper with all that it calls, and again in each
    caller, which doubles the wait at the first launch. It also keeps helpers visible from outside,
    so that each call passes every field of every tuple. If a later numba stops calling
    `_optimize_final_module`, kernels are only slower.
    """

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        is_helper = state.flags.no_cpython_wrapper
        kind = _HelperLibrary if is_helper else _KernelLibrary
        state.library = kind(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        return super().compile_extra(function)


PRIVATE_OPTIONS = {
    "_nrt": False,  # Kernels allocate nothing, so they can do without reference counting.
    "no_cfunc_wrapper": True,  # No C code calls them, and the wrapper takes time to compile.
    "pipeline_class": _KernelCompiler,
}
"""Options of `numba.njit`, for every kernel and helper."""


class _HealingCache(FunctionCache):  # type: ignore[misc]
    """A crash or a full disk can leave a file empty or cut short. Its kernel is compiled again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own method first imports everything that it could compile, which takes longer
        # than a shallow picture does. Code that is already compiled needs only numba's runtime.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # Unpickling can raise nearly anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, result)


def keep_on_disk(jitted: Any, folder: str) -> None:
    """As numba's `cache=True`, but in a folder of our choice, and surviving damaged files."""
    with _setting_cache_folder:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            jitted._cache = _HealingCache(jitted.py_func)
        finally:
            numba.config.CACHE_DIR = usual


def compile_once_for_all_constants(jitted: Any) -> None:
    """Left alone, numba compiles a function anew for each constant that it is called with."""
    template_for = jitted.get_call_template
    jitted.get_call_template = lambda kinds, named: template_for(
        tuple(map(numba.types.unliteral, kinds)), named
    )


def declare_typing(function: Any, result_of: Callable[[Any], Any]) -> None:
    """Let kernels call a function. `result_of` gives its type for the arguments' types, or None.

    The public `overload` would compile a separate function for each use, which takes far longer.
    """

    def generic(_: Any, kinds: Any, keywords: Any) -> Any:
        result = result_of(kinds)
        return None if result is None else result(*map(numba.types.unliteral, kinds))

    template = type("Template", (AbstractTemplate,), {"key": function, "generic": generic})
    infer_global(function, numba.types.Function(infer(template)))
