"""A number of a scene that follows the music."""

from typing import Self

from qtbrot.errors import InputError
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.motion.music import BANDS
from qtbrot.motion.pulse_targets import check_setting
from qtbrot.scene.numbers import check_range, parse_float, shorten
from qtbrot.scene.value import Value

BEAT = "beat"
BAR = "bar"
SOURCES = BEAT, BAR, *BANDS

MAX_PULSES = 64  # In one timeline. Each frame goes through them all.

_LARGEST_AMOUNT = 1e6
_SHORTEST_DECAY = 0.01  # Seconds. No frame would show less.
_LONGEST_DECAY = 60


class Pulse(Value, frozen=True):
    """It adds `amount` times a signal from 0 to 1 to a `setting`, on top of what the keys say.

    The signal of a beat or a bar jumps to 1 at each. That of a band follows its level. Either dies
    away to about a third in `decay` seconds. It acts from `time` for `seconds`, or to the end if
    that is None. pulse_targets.py has the settings.
    """

    setting: str
    source: str = BEAT
    amount: float = 1.0
    decay: float = 0.15
    time: float = 0.0
    seconds: float | None = None

    def __post_init__(self) -> None:
        check_setting(self.setting)
        if self.source not in SOURCES:
            got, known = shorten(self.source), ", ".join(SOURCES)
            raise InputError(f"a pulse cannot follow {got!r}; choose from {known}")
        check_range(self.amount, -_LARGEST_AMOUNT, _LARGEST_AMOUNT, "a pulse's amount")
        check_range(self.decay, _SHORTEST_DECAY, _LONGEST_DECAY, "a pulse's decay in seconds")
        check_range(self.time, 0, MAX_SECONDS, "a pulse's time in seconds")
        check_range(self.seconds or 0, 0, MAX_SECONDS, "a pulse's length in seconds")

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read SETTING:SOURCE:AMOUNT, which :DECAY, :FROM and :TO may follow."""
        parts = [part.strip() for part in text.split(":")]
        if not 3 <= len(parts) <= 6:
            raise InputError(f"write a pulse as brightness:beat:0.5, not {shorten(text)!r}")
        names = "amount", "decay", "time", "end"
        numbers = {
            name: parse_float(part, f"a pulse's {name}", small=name in ("amount", "decay"))
            for name, part in zip(names, parts[2:], strict=False)
            if part or name == "amount"
        }
        if "end" in numbers:
            numbers["seconds"] = numbers.pop("end") - numbers.get("time", 0.0)
        return cls(parts[0], parts[1].lower(), **numbers)
