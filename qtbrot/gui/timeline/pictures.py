"""The pictures on the keys that are in sight."""

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QImage

from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.scene.scene import Scene

_REST_MS = 120  # The track must stay still this long before thumbnails are asked for.


class Pictures(QObject):
    """Asks for thumbnails only at rest, or scrolling would queue one for every key it passed."""

    changed = Signal()

    def __init__(self, thumbnails: Thumbnails, parent: QObject) -> None:
        super().__init__(parent)
        self._thumbnails = thumbnails
        self._in_sight: list[Scene] = []
        self._images: dict[Scene, QImage | None] = {}
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._fetch)
        thumbnails.ready.connect(self._take)

    def show(self, scenes: list[Scene]) -> list[QImage | None]:
        """Those of their pictures that are at hand. `changed` follows for the others."""
        if scenes != self._in_sight:
            self._in_sight = scenes
            self._rest.start()
        # A drag can change a key's colours on every move, and the old ones are better than none.
        alike = {scene.view: image for scene, image in self._images.items()}
        return [self._images.get(scene) or alike.get(scene.view) for scene in scenes]

    def _fetch(self) -> None:
        # The last asked for is rendered first.
        self._images = {scene: self._thumbnails.get(scene) for scene in reversed(self._in_sight)}
        self.changed.emit()

    def _take(self, scene: Scene, image: QImage) -> None:
        if scene in self._images:
            self._images[scene] = image
            self.changed.emit()
