"""The card over the picture that says when the iteration limit is what hides detail."""

from PySide6.QtWidgets import QWidget

from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.floating import TOP, FloatingCard
from qtbrot.gui.widgets.form import TextButton
from qtbrot.gui.widgets.plain import Label
from qtbrot.gui.work.picture_request import LimitCheck
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.scene import MAX_ITERATIONS

_GROWTH = 4  # The factor by which one click raises the limit.


class LimitNotice(FloatingCard):
    def __init__(self, canvas: QWidget, document: Document) -> None:
        super().__init__(canvas, TOP)
        self._document = document
        self._check = LimitCheck(document.scene, None)
        self._dismissed_limit: int | None = None
        self.words = Label()
        self.higher = TextButton("Raise Limit", "Fix the limit at four times as many iterations")
        self.automatic = TextButton("Auto", "Let the iteration limit follow the picture")
        self.dismiss = TextButton("Close", "Say no more about this limit")
        self.higher.clicked.connect(self._raise)
        self.automatic.clicked.connect(lambda: self._set_limit(None))
        self.dismiss.clicked.connect(self._dismiss)
        self.in_a_row(self.words, self.higher, self.automatic, self.dismiss)
        document.scene_changed.connect(self._show)

    def note(self, check: LimitCheck) -> None:
        self._check = check
        self._show()

    def _show(self) -> None:
        scene, limit = self._check
        due = limit not in (None, MAX_ITERATIONS, self._dismissed_limit)
        if not (due and scene.same_counts(self._document.scene)):
            self.hide()
            return
        is_black = _has_black_inside(self._document.scene.colouring)
        areas = "Black areas" if is_black else "Areas drawn as the inside of the set"
        self.words.setText(f"{areas} may need more than {limit:,} iterations.")
        self.automatic.setVisible(scene.iterations is not None)
        self.appear()

    def _raise(self) -> None:
        self._set_limit(min(_GROWTH * (self._check.too_low_limit or 1), MAX_ITERATIONS))

    def _set_limit(self, limit: int | None) -> None:
        scene = self._document.scene.replace(iterations=limit)
        self._document.set_scene(scene, "Raise Iteration Limit")

    def _dismiss(self) -> None:
        self._dismissed_limit = self._check.too_low_limit
        self.hide()


def _has_black_inside(colouring: Colouring) -> bool:
    is_covered = any(each.visible and each.region != "outside" for each in colouring.layers)
    is_plain = colouring.interior_opacity == 1 and not colouring.effects.interior_shading
    return is_plain and not is_covered and colouring.interior == "#000000"
