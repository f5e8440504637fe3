"""Which places were made by morphing, and from what."""

from collections import deque
from typing import NamedTuple

from qtbrot.scene.morph import MorphStack
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

_REMEMBERED_PLACES = 1000  # As many as there are undo steps.
# A view that has been moved by less than these still shows the morph that it came from.
_MOST_DOUBLINGS = 4.0
_MOST_ASIDE = 1.0  # Heights of the morph's own picture.


class MadePlace(NamedTuple):
    """A scene that was made by a click at a screen position of the scene `before`."""

    scene: Scene
    before: Scene
    click: complex
    ancestry: MorphStack | None
    """A stack whose last level is the scene, if its base could be previewed."""
    parent: "MadePlace | None"
    """The morph that `before` showed."""


class Lineage:
    def __init__(self) -> None:
        self._places = deque[MadePlace](maxlen=_REMEMBERED_PLACES)

    def note(self, scene: Scene, before: Scene, click: complex, stack: MorphStack | None) -> None:
        self._places.appendleft(MadePlace(scene, before, click, stack, self.shown_by(before)))

    def shown_by(self, scene: Scene) -> MadePlace | None:
        """The morph that a scene shows, though it may have been framed anew."""
        depth, centre = log2(scene.view.zoom), scene.view.centre

        def gap(place: MadePlace) -> float:
            return abs(log2(place.scene.view.zoom) - depth)

        def is_shown(place: MadePlace) -> bool:
            # The picture that a shallow morph was made from can be nearly as deep as it is.
            most = min(_MOST_DOUBLINGS, log2(place.scene.view.zoom / place.before.view.zoom) / 2)
            if place.scene.formula != scene.formula or gap(place) > most:
                return False
            return abs(place.scene.view.offset_of(centre)) < _MOST_ASIDE

        return min(filter(is_shown, self._places), key=gap, default=None)

    def trail(self, scene: Scene) -> list[Scene]:
        """The scene from which one was morphed, each morph as the user left it, and itself."""
        scenes, place = [scene], self.shown_by(scene)
        while place:
            scenes.insert(0, place.before)
            place = place.parent
        return scenes

    def repeated_click(self, scene: Scene) -> complex | None:
        """Where on a scene's screen the click that made its morph would fall again."""
        if not (place := self.shown_by(scene)):
            return None
        point = place.scene.view.point_at(place.click.real, place.click.imag)
        return complex(*scene.view.locate(point))

    def ancestry_of(self, scene: Scene) -> MorphStack | None:
        place = self.shown_by(scene)
        return place.ancestry if place and place.scene.view == scene.view else None
