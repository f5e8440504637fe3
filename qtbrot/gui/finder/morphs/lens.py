"""The small picture under the pointer, of what a click there would give."""

from functools import partial

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from qtbrot.export.video.plan import rough_time
from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.finder.morphs import jobs
from qtbrot.gui.finder.morphs.jobs import Prospect
from qtbrot.gui.finder.morphs.previews import StackPreview
from qtbrot.gui.finder.morphs.sculptor import Sculptor
from qtbrot.gui.finder.sights import Sights
from qtbrot.gui.widgets.miniatures import paint_card
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.grid import Grid
from qtbrot.scene.morph import AIM_RADIUS, Morph, MorphStack
from qtbrot.scene.view import Point

_WIDTH = 320  # Pixels.
_HEIGHT = 220  # Pixels.
_GAP = 16  # Pixels between it and the ring round the pointer.
_SAMPLES = 2  # In each pixel of a picture that the pointer has stopped for.


class Lens(QWidget):
    """It first shows the base warped about the pointer itself, which is instant. A better picture,
    about the minibrot that a click would choose, takes its place when that has been found."""

    def __init__(
        self, sculptor: Sculptor, preview: StackPreview, pointer: Pointer, workers: Workers
    ) -> None:
        super().__init__(pointer.canvas)
        self.prospect: Prospect | None = None
        self.image: QImage | None = None
        self.sights = Sights(pointer)
        self._sculptor, self._preview = sculptor, preview
        self._canvas, self._document = pointer.canvas, pointer.document
        self._is_on = False
        self._point: Point | None = None
        self._stack: MorphStack | None = None
        self._clicked: complex | None = None
        self._sketches = LatestJobRunner(workers, self._show_sketch)
        self._prospects = LatestJobRunner(workers, self._show_prospect)
        self.setAccessibleName("What a click would give")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(_WIDTH, _HEIGHT)
        self.hide()
        pointer.moved.connect(self._follow_pointer)
        pointer.clicked.connect(self._stand_back)
        sculptor.changed.connect(self._follow_stack)
        preview.sheet_added.connect(self._refresh)

    def switch(self, on: bool) -> None:
        self._is_on = on
        self._refresh()

    def _follow_pointer(self, point: Point | None) -> None:
        self._point = point
        if self._is_on:
            self._refresh()

    def _stand_back(self) -> None:
        """Until the pointer moves on, so that the new shape can be seen whole."""
        self._clicked = self._position
        self._refresh()

    def _follow_stack(self) -> None:
        if self._sculptor.stack != self._stack:
            self._stack = self._sculptor.stack
            self._forget()
            self._refresh()

    def _refresh(self) -> None:
        stack, position = self._stack, self._position
        is_unseen = stack and stack.morphs and not self._sculptor.shows_preview
        if position is None or self._clicked is None or abs(position - self._clicked) > AIM_RADIUS:
            self._clicked = None
        is_unseen = is_unseen or self._clicked is not None
        if position is None or not stack or is_unseen or self._document.in_motion:
            self._forget()
            self.sights.show(AIM_RADIUS if self._is_on else None, None)
            self.hide()
            return
        ratio, sheets = self.devicePixelRatioF(), self._preview.sheets
        grid = Grid(round(_WIDTH * ratio), round(_HEIGHT * ratio))
        if sheets and not self._is_still_aimed():
            self._sketches.submit(
                partial(jobs.previewed, stack.pushed(Morph(position)), sheets, grid)
            )
        fine = grid.replace(samples=_SAMPLES)
        self._prospects.submit(partial(jobs.prospect, stack, sheets, position, fine))
        self._place_beside(position)
        self.show()
        self._mark()

    @property
    def _position(self) -> complex | None:
        if not (self._is_on and self._point):
            return None
        return complex(*self._document.scene.view.locate(self._point))

    def _is_still_aimed(self) -> bool:
        """Whether the pointer is near enough to the last prospect for that to go on showing."""
        position = self._position
        if not self.prospect or position is None:
            return False
        return abs(self.prospect.position - position) < AIM_RADIUS

    def _forget(self) -> None:
        self._sketches.cancel()
        self._prospects.cancel()
        self.prospect = self.image = None

    def _show_sketch(self, image: QImage) -> None:
        if not self._is_still_aimed():
            self.prospect, self.image = None, image
            self._mark()

    def _show_prospect(self, prospect: Prospect) -> None:
        self.prospect = prospect
        if self._is_still_aimed() or not self._preview.sheets:
            self.image = prospect.image
        else:
            self.prospect = None
        self._mark()

    def _mark(self) -> None:
        morph, view = self.prospect and self.prospect.morph, self._document.scene.view
        mark = view.point_at(morph.position.real, morph.position.imag) if morph else None
        self.sights.show(AIM_RADIUS, mark)
        self.update()

    def _place_beside(self, position: complex) -> None:
        """Under the pointer, or over it where there is no room."""
        area = self._canvas.rect()
        offset = position.conjugate() * area.height()
        pointer = area.center() + QPoint(round(offset.real), round(offset.imag))
        gap = round(AIM_RADIUS * area.height()) + _GAP
        has_room = pointer.y() + gap + _HEIGHT <= area.height()
        top = pointer.y() + gap if has_room else pointer.y() - gap - _HEIGHT
        self.move(max(min(pointer.x() - _WIDTH // 2, area.width() - _WIDTH), 0), top)

    @property
    def caption(self) -> str:
        return forecast(self.prospect) if self.prospect else "Looking for the pattern…"

    def paintEvent(self, event: QPaintEvent) -> None:
        area = QRectF(self.rect()).adjusted(1, 1, -1, -1)
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        needed = self.fontMetrics().boundingRect(QRect(0, 0, _WIDTH - 16, 0), flags, self.caption)
        strip = area.adjusted(1, area.height() - needed.height() - 7, -1, -1)
        with QPainter(self) as painter:
            if self.image is not None:
                paint_card(painter, area, self.image, selected=False)
            else:  # Words alone lie on the side nearest the pointer, and hide little.
                strip.moveTop(area.top())
            painter.fillRect(strip, self.palette().window())
            painter.drawText(strip.adjusted(6, 0, -6, 0), flags, self.caption)


def forecast(prospect: Prospect) -> str:
    """How deep and how slow a morph will be, or why there is none."""
    if prospect.error:
        return sentence(prospect.error)
    wait = "at once" if prospect.seconds <= jobs.QUICK_S else f"in {rough_time(prospect.seconds)}"
    return f"Zoom 1e{prospect.log10_zoom:.0f}, {wait}"
