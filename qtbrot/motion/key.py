"""A scene pinned to a time."""

from qtbrot.errors import InputError
from qtbrot.motion.easing import check_easing
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value
from qtbrot.scene.view import Point

MAX_SECONDS = 86_400  # A day, which is longer than any film.

# Tracks and transitions are plain text, as they are in files and in the public API.
CAMERA = "camera"  # It also has the iteration limit, which has to follow the depth.
COLOUR = "colour"
FORMULA = "formula"
TRACKS = CAMERA, COLOUR, FORMULA

TRACK_FIELDS = {CAMERA: ("view", "iterations"), COLOUR: ("colouring",), FORMULA: ("formula",)}
"""The fields of a Scene that each track governs."""

CUT = "cut"  # What cannot be blended changes at once.
DISSOLVE = "dissolve"  # The two pictures are mixed.
CROSS_FADE = "cross-fade"  # Two shots, each with its own camera, are mixed.
THROUGH_BLACK = "through-black"  # One shot fades to black, and the next fades from it.
TRANSITIONS = {
    CUT: "Camera move, settings switch",
    DISSOLVE: "Camera move",
    CROSS_FADE: "Cross-fade",
    THROUGH_BLACK: "Through black",
}
MAX_OVERLAP_DOUBLINGS = 100  # In either direction. No eye could follow a fade across more.
MAX_VIA = 1000  # Points on one Julia path. It bounds the size of a key.


class Key(Value, frozen=True):
    """The scene shows at `time` and for `hold` seconds more; `easing` shapes the move after it.

    Only the parts of the scene that belong to its `tracks` count. In that move, what cannot be
    blended changes by the `transition`, and a Julia constant passes through the points of `via`.

    A key that `follows_dive` gives the steady camera its zoom and angle. Its centre and stretch are
    those of the dive between the nearest keys that do not follow.

    A camera key whose transition is a cross-fade or goes through black ends a shot, and no camera
    travels to the next key. Meanwhile each shot moves at its own speed; or with
    `overlap_doublings`, both zoom by so many about their centres, so that they stay in register.
    """

    time: float
    scene: Scene
    easing: str = "smooth"
    hold: float = 0.0
    tracks: tuple[str, ...] = TRACKS
    transition: str = CUT
    via: tuple[Point, ...] = ()
    follows_dive: bool = False
    overlap_doublings: float | None = None

    def __post_init__(self) -> None:
        check_range(self.time, 0, MAX_SECONDS, "a key's time in seconds")
        check_range(self.hold, 0, MAX_SECONDS, "a key's hold in seconds")
        check_easing(self.easing)
        if not self.tracks or len(set(self.tracks) & set(TRACKS)) != len(self.tracks):
            raise InputError(f"a key's tracks must be one or more of {', '.join(TRACKS)}")
        if self.transition not in TRANSITIONS:
            got, known = shorten(self.transition), ", ".join(TRANSITIONS)
            raise InputError(f"unknown transition {got!r}; choose from {known}")
        check_range(len(self.via), 0, MAX_VIA, "the number of points on a Julia path")
        most = MAX_OVERLAP_DOUBLINGS
        check_range(self.overlap_doublings or 0, -most, most, "the doublings in an overlap")

    @property
    def ends_shot(self) -> bool:
        """Whether the camera's next key, if there is one, begins another shot."""
        return self.transition in (CROSS_FADE, THROUGH_BLACK) and CAMERA in self.tracks

    @property
    def departure(self) -> float:
        """When its hold ends."""
        return self.time + self.hold
