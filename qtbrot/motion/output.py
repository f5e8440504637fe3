"""What a timeline is composed for. It is saved with the keys, which make sense only with it."""

from qtbrot.errors import InputError
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import check_range
from qtbrot.scene.value import Value

MIN_FPS = 0.1  # Frames a second: a slide every ten seconds.
MAX_FPS = 1000  # Frames a second: more than any display shows.


class Output(Value, frozen=True):
    """The video's size in pixels, its frame rate, and the path of its soundtrack."""

    width: int = 1920
    height: int = 1080
    fps: float = 30.0
    soundtrack: str | None = None

    def __post_init__(self) -> None:
        Grid(self.width, self.height)  # A Grid checks its own size.
        check_range(self.fps, MIN_FPS, MAX_FPS, "the frame rate")
        if "\0" in (self.soundtrack or ""):
            raise InputError("the soundtrack's name has a null character in it")

    def snapped(self, time: float) -> float:
        """The nearest time that is a whole number of frames."""
        return round(time * self.fps) / self.fps
