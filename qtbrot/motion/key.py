"""A scene pinned to a time."""

from qtbrot.motion.easing import check_easing
from qtbrot.scene.numbers import check_range
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

MAX_SECONDS = 86_400


class Key(Value, frozen=True):
    """The scene shows at `time` and for `hold` seconds more; `easing` shapes the move after it."""

    time: float
    scene: Scene
    easing: str = "smooth"
    hold: float = 0.0

    def __post_init__(self) -> None:
        check_range(self.time, 0, MAX_SECONDS, "a key's time in seconds")
        check_range(self.hold, 0, MAX_SECONDS, "a key's hold in seconds")
        check_easing(self.easing)
