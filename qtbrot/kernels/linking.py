"""Has LLVM optimise a kernel and its helpers once, together.

Left alone, numba optimises and assembles every helper with all that it calls, and again in each
caller, which doubles the wait at the first launch. It also keeps helpers visible from outside, so
that each call passes every field of every tuple. Both are changed by overriding one method of
numba's. If a later numba stops calling it, kernels are only slower.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


def _defined(module: Any) -> list[Any]:
    return [function for function in module.functions if not function.is_declaration]


class _HelperLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        for function in _defined(self._final_module):
            function.linkage = "linkonce_odr"
        self._shared_module = self._final_module.clone()  # What callers link with.
        for function in _defined(self._final_module):
            function.linkage = "available_externally"  # It is not assembled.


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        for function in _defined(self._final_module):
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class KernelCompiler(Compiler):  # type: ignore[misc]
    """For numba's `pipeline_class`. A function without a Python wrapper counts as a helper."""

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        kind = _HelperLibrary if state.flags.no_cpython_wrapper else _KernelLibrary
        state.library = kind(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        return super().compile_extra(function)
