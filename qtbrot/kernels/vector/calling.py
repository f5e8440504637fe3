"""Calling machine code that was made after the kernel was, for a typed formula or a colouring."""

from typing import Any

from llvmlite import ir

from qtbrot.kernels.vector.memory import Doubles
from qtbrot.kernels.vector.tracing import traced


@traced
def call_code(address: int, table: Doubles, at: int, first: int, second: int, third: int) -> int:
    """The code is given the address of a table's column, the length of its rows, and three more."""
    parts: Any = address, table, at, first, second, third
    builder, word = parts[0].builder, ir.IntType(64)
    function, array, lane, *others = (part.value for part in parts)
    batch = builder.ptrtoint(builder.gep(array.data, [lane]), word)
    kind = ir.FunctionType(word, [word] * 5).as_pointer()
    length = builder.extract_value(array.shape, 1)
    result: int = builder.call(builder.inttoptr(function, kind), [batch, length, *others])
    return result
