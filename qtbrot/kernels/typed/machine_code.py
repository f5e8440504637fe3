"""From LLVM's instructions to code that can be called, in a few hundredths of a second."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numba
from llvmlite import binding, ir

from qtbrot.kernels.numba_internals import global_compiler_lock
from qtbrot.kernels.vector.lanes import DOUBLES, Real

_INDEX = ir.IntType(64)
_ROWS = DOUBLES.as_pointer()
_MOST_IN_ROWS = 2
"""The most arguments, or results, of a function that formulas call."""


class MachineCode(NamedTuple):
    """The addresses of a module's functions, which hold for as long as its `engine` is kept."""

    addresses: dict[str, int]
    engine: Any


@global_compiler_lock  # type: ignore[untyped-decorator]
def assemble(module: Any, quickly: bool = False) -> MachineCode:
    """No pass optimises it first, since it is emitted much as it should run.

    Level 0 is never used. It gives each value its own place on the stack, which soon overflows.
    """
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    cpu, features = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    machine = binding.Target.from_default_triple().create_target_machine(
        cpu=cpu or binding.get_host_cpu_name(),
        features=binding.get_host_cpu_features().flatten() if features is None else features,
        opt=1 if quickly else 2,
        jit=True,
    )
    engine = binding.create_mcjit_compiler(binding.parse_assembly(str(module)), machine)
    engine.finalize_object()
    names = [function.name for function in module.functions if not function.is_declaration]
    return MachineCode({name: engine.get_function_address(name) for name in names}, engine)


def new_function(module: Any, name: str, result: Any, *arguments: Any) -> Any:
    """A builder at the start of a new function."""
    function = ir.Function(module, ir.FunctionType(result, arguments), name)
    function.attributes.add("nounwind")
    return ir.IRBuilder(function.append_basic_block())


class Calls:
    """Calls long functions of lanes, each compiled once, so that no formula has to hold them."""

    def __init__(self, builder: Any) -> None:
        """The builder must be in its function's first block."""
        self._builder, self._rows = builder, builder.alloca(DOUBLES, _MOST_IN_ROWS)
        self._rows.align = 64
        self._made: dict[tuple[object, ...], list[Real]] = {}

    def __call__(self, function: Callable[..., Any], *arguments: Real) -> list[Real]:
        """Its results, and then rows that mean nothing."""
        builder = self._builder
        key = builder.block, function, *(each.value for each in arguments)
        if key not in self._made:
            rows = _rows_at(builder, self._rows)
            for argument, row in zip(arguments, rows, strict=False):
                builder.store(argument.value, row, align=64)
            kind = ir.FunctionType(ir.VoidType(), [_ROWS]).as_pointer()
            address = _INDEX(_compiled(function).addresses[function.__name__ + "_of_lanes"])
            builder.call(builder.inttoptr(address, kind), [self._rows])
            self._made[key] = [Real(builder, builder.load(row, align=64)) for row in rows]
        return self._made[key]


@cache
def _compiled(function: Callable[..., Any]) -> MachineCode:
    """It takes its arguments from some rows, and leaves its results there."""
    module = ir.Module()
    builder = new_function(module, function.__name__ + "_of_lanes", ir.VoidType(), _ROWS)
    rows = _rows_at(builder, builder.function.args[0])
    given = rows[: len(inspect.signature(function).parameters)]
    results = function(*(Real(builder, builder.load(row, align=64)) for row in given))
    for result, row in zip(
        results if isinstance(results, tuple) else [results], rows, strict=False
    ):
        builder.store(result.value, row, align=64)
    builder.ret_void()
    code: MachineCode = assemble(module)
    return code


def _rows_at(builder: Any, first: Any) -> list[Any]:
    return [builder.gep(first, [_INDEX(k)]) for k in range(_MOST_IN_ROWS)]
