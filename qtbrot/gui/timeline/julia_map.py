"""The map on which the Julia constant is dragged, and its paths between keys are bent."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF

from qtbrot.gui import theme
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Burst, Gesture
from qtbrot.gui.timeline.julia_paths import JuliaPath, JuliaPaths
from qtbrot.gui.timeline.painting import DIAMOND
from qtbrot.gui.timeline.plane_map import PlaneMap
from qtbrot.gui.widgets.aiming import AIMING_HINT, arrow_step, motion_share
from qtbrot.gui.wording import CTRL
from qtbrot.gui.work.workers import Workers
from qtbrot.motion.julia_path import STEPS, path_through
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits
from qtbrot.scene.view import Point

_REACH = 7  # Pixels: the ring's radius, and how near the pointer must come to take hold.
_NUDGE = 0.004  # Of the map's height.
_MOST_DRAWN = 200  # Paths. More would slow painting, and could not be told apart.
_NEEDLESS = 7  # Of the decimal places that a view keeps, these are finer than a pointer can choose.
_INK = QColor(theme.DARK.TEXT)  # The map is dark in every theme, so this comes from the dark one.
_ACCENT = QColor(theme.DARK.ACCENT)  # Likewise.
_TIP = (
    "<p>Drag to move the view's constant, which is the ring. Drag a diamond to move a key's, with "
    f"{CTRL} if the ring is on it. Drag a path to bend it; double-click a bend to remove it.</p>"
    f"<p>The arrows move the constant too. {AIMING_HINT}</p>"
)
_NO_JULIA_SETS = "This fractal has no Julia sets."


class JuliaMap(PlaneMap):
    def __init__(self, document: Document, paths: JuliaPaths, workers: Workers) -> None:
        super().__init__(workers)
        self._document, self._paths = document, paths
        self._drag: Callable[[QPointF], object] | None = None
        self._pointer = self._aim = QPointF()  # The aim lags behind the pointer in a fine drag.
        self._nudges, self._constant = Burst(), document.scene.formula.julia
        self.setAccessibleName("Map of Julia constants")
        self.setToolTip(_TIP)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        document.scene_changed.connect(self._follow)
        paths.keys.selection.changed.connect(self.update)
        self._follow()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        place, gesture = event.position(), Gesture()
        keys = [i for i, c in self._paths.constants().items() if self._is_near(c, place)]
        constant = self._document.scene.formula.julia
        self._pointer = self._aim = place
        if event.button() != Qt.MouseButton.LeftButton:
            held = self._point_at(place)
            self._drag = lambda to: self.show_view(self.view.holding(held, *self.position(to)))
        elif keys and not (constant and self._is_near(constant, place) and not _is_forced(event)):
            self._aim = self.place_of(self._paths.constants()[keys[-1]])
            self._drag = lambda to: self._move_key(keys[-1], to, gesture)
        elif not keys and (bend := self._bend_at(place)):
            self._drag = partial(self._bend, *bend, gesture)
        else:
            self._drag = lambda to: self._set_constant(self._point_at(to), gesture)
            if constant and motion_share(event) < 1 and self._is_in_sight(constant):
                self._aim = self.place_of(constant)
            elif not keys:
                self._drag(place)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._aim = self._aim + (event.position() - self._pointer) * motion_share(event)
            self._pointer = event.position()
            self._drag(self._aim)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if bend := self._bend_at(event.position()):
            index, before, after = bend
            self._paths.bend({index: before + after}, "Remove Bend")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        constant, step = self._document.scene.formula.julia, arrow_step(event)
        if constant and step:
            moved = self.view.replace(centre=constant).point_at(
                step.real * _NUDGE, step.imag * _NUDGE
            )
            self._set_constant(moved, self._nudges.gesture())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self._document.scene.formula.escapes:
                painter.setPen(QColor(theme.MUTED))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _NO_JULIA_SETS)
                return
            self.paint_plane(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for path in self._paths.all()[:_MOST_DRAWN]:
                colour = _ACCENT if path.highlighted else _INK
                painter.setPen(QPen(colour, 1))
                painter.drawPolyline(QPolygonF(self._curve(path)))
                painter.setPen(QPen(colour, 4, c=Qt.PenCapStyle.RoundCap))
                painter.drawPoints(QPolygonF([*map(self.place_of, path.points[1:-1])]))
            painter.setPen(Qt.GlobalColor.black)
            for index, constant in self._paths.constants().items():
                painter.setBrush(_ACCENT if index in self._paths.keys.selection.parts else _INK)
                painter.drawPolygon(DIAMOND.translated(self.place_of(constant)))
            if constant_now := self._document.scene.formula.julia:
                painter.setPen(QPen(_ACCENT if self.hasFocus() else _INK, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(self.place_of(constant_now), _REACH, _REACH)

    def _follow(self) -> None:
        formula = self._document.scene.formula
        if formula.escapes:
            self.show_formula(formula.replace(julia=None, bailout=Formula().bailout))
        before, self._constant = self._constant, formula.julia
        is_moving = self._drag is not None or self._document.in_motion
        if formula.julia and formula.julia != before and not is_moving:
            self._bring_into_sight(formula.julia)
        self.update()

    def _bring_into_sight(self, constant: Point) -> None:
        """A map of the whole set stays as it is."""
        if not (self._shows_whole or self._is_in_sight(constant)):
            self.show_view(self.view.replace(centre=constant))

    def _is_in_sight(self, point: Point) -> bool:
        return self.rect().contains(self.place_of(point).toPoint())

    def _curve(self, path: JuliaPath) -> list[QPointF]:
        """A path on the screen. The map is linear, so two exact points place all of it."""
        unit, offsets = path_through(path.points)
        start = self.place_of(path.points[0])
        scale = min(float(unit / self.view.height), 1e6) * self.height()
        up = scale if self.view.mirror else -scale
        return [start + QPointF(z.real * scale, z.imag * up) for z in offsets.tolist()]

    def _bend_at(self, place: QPointF) -> tuple[int, tuple[Point, ...], tuple[Point, ...]] | None:
        """The key of the path at a place, and the path's bends before and after that place."""
        for path in self._paths.all()[:_MOST_DRAWN]:
            via = path.points[1:-1]
            gaps = [(self.place_of(point) - place).manhattanLength() for point in via]
            if via and min(gaps) <= _REACH:
                held = gaps.index(min(gaps))
                return path.leaving, via[:held], via[held + 1 :]
            gaps = [(each - place).manhattanLength() for each in self._curve(path)]
            if min(gaps) <= _REACH:
                passed = min(gaps.index(min(gaps)) // STEPS, len(via))
                return path.leaving, via[:passed], via[passed:]
        return None

    def _bend(
        self,
        index: int,
        before: tuple[Point, ...],
        after: tuple[Point, ...],
        gesture: Gesture,
        to: QPointF,
    ) -> None:
        if index in self._paths.constants():  # An undo may come in the middle of a drag.
            self._paths.bend({index: (*before, self._point_at(to), *after)}, gesture=gesture)

    def _move_key(self, index: int, to: QPointF, gesture: Gesture) -> None:
        if index in self._paths.constants():
            self._paths.move_constant(index, self._point_at(to), gesture)

    def _set_constant(self, constant: Point, gesture: Gesture) -> None:
        scene = self._document.scene
        if not scene.formula.escapes:
            return
        formula = scene.formula.replace(julia=constant)
        if not scene.formula.julia:
            scene = scene.for_anywhere().replace(
                view=self._document.homes.of(formula).replace(mirror=scene.view.mirror)
            )
        self._document.set_scene(scene.replace(formula=formula), "Move Julia Constant", gesture)

    def _point_at(self, place: QPointF) -> Point:
        """With no more digits than a pixel of the map calls for."""
        point, places = self.view.point_at(*self.position(place)), self.view.places - _NEEDLESS
        with digits(places + 20):
            return Point(round(point.re, places), round(point.im, places))

    def _is_near(self, point: Point, place: QPointF) -> bool:
        return (self.place_of(point) - place).manhattanLength() <= _REACH + 2


def _is_forced(event: QMouseEvent) -> bool:
    """Whether a key's diamond is meant, though the ring lies on it."""
    return bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
