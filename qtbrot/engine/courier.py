"""Has long stretches of an orbit computed in a child process, because gmpy2 holds the GIL.

The child is `python -m qtbrot.engine.courier`. It answers each pickled call with its result.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any, Self, TypeVar

from qtbrot.engine.child import start_child, stop_child
from qtbrot.engine.precise import Stretch
from qtbrot.errors import QtbrotError

T = TypeVar("T")

_SLICE_SECONDS = 0.02
_SLICE_SECONDS_HERE = 0.002
_TOTAL_SECONDS_HERE = 0.05  # Starting a child takes about this long.


class Courier:
    """Computes stretches for one thread: here at first, and in a child once they add up."""

    def __init__(self) -> None:
        self._spent = 0.0
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            stop_child(self._child)

    def run(self, function: Callable[..., T], stretch: Stretch, *more: Any, weight: int = 1) -> T:
        """Call a function on as much of a stretch as will not keep a cancellation waiting.

        `weight` is the cost of one of its steps, in plain iterations.
        """
        products = stretch.power.bit_length() + stretch.power.bit_count() - 2
        seconds_each = weight * products * (1e-6 + 2e-11 * stretch.z.precision[0] ** 1.5)
        here = self._spent < _TOTAL_SECONDS_HERE
        seconds = _SLICE_SECONDS_HERE if here else _SLICE_SECONDS
        length = max(1, min(stretch.length, int(seconds / seconds_each)))
        self._spent += length * seconds_each
        arguments = stretch._replace(length=length), *more
        return function(*arguments) if here else self._ask_child(function, arguments)

    def _ask_child(self, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        child: Any = self._child or start_child(__name__)
        self._child = child
        try:
            pickle.dump((function, arguments), child.stdin)
            child.stdin.flush()
            result: T = pickle.load(child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise QtbrotError("the process computing the reference orbit has died") from error
        return result


def _serve() -> None:
    with open(sys.stdin.fileno(), "rb") as calls:  # noqa: PTH123
        while calls.peek(1):
            function, arguments = pickle.load(calls)
            pickle.dump(function(*arguments), sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
