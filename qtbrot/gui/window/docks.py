"""The panels' places round the canvas."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QMainWindow,
    QStyle,
    QTabBar,
    QTabWidget,
    QWidget,
)

from qtbrot.gui.widgets.keyboard import HandingBack

Side = Qt.DockWidgetArea


class Docks:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self._homes: dict[QDockWidget, Side] = {}
        self._hosts: dict[QDockWidget, QDockWidget] = {}
        self._in_use: dict[QDockWidget, Callable[[], object]] = {}
        self._last_seen: list[QDockWidget] = []  # The latest to come into sight is last.
        # The settings take the whole right edge; the timeline runs under bookmarks and picture.
        window.setCorner(Qt.Corner.BottomRightCorner, Side.RightDockWidgetArea)
        window.setTabPosition(Side.AllDockWidgetAreas, QTabWidget.TabPosition.North)

    @property
    def toggles(self) -> list[QAction]:
        """The actions that show and hide each panel."""
        return [dock.toggleViewAction() for dock in self._homes]

    def add(self, side: Side, panels: dict[str, QWidget]) -> None:
        """Add panels, by title, as the tabs of one place."""
        host = None
        for title, panel in panels.items():
            dock = QDockWidget(title, self._window)
            dock.setObjectName(title)
            dock.setWidget(panel)
            HandingBack(dock)
            dock.visibilityChanged.connect(partial(self._note_sight, dock))
            self._homes[dock] = side
            self._window.addDockWidget(side, dock)
            if host:
                self._hosts[dock] = host
            host = host or dock
        self._stack()

    def keep_away_until(self, panel: QWidget, in_use: Callable[[], object]) -> None:
        """Leave a panel's room to the picture at the start, and after a reset, unless in use."""
        self._in_use[self.dock_of(panel)] = in_use

    def watch(self, panel: QWidget, on_change: Callable[[bool], None]) -> None:
        """Say whenever a panel comes into sight, or is closed or goes behind a tab."""
        self.dock_of(panel).visibilityChanged.connect(on_change)

    def restore(self, layout: QByteArray) -> None:
        """Take up a saved layout. One from before some panel existed has no room for that.

        So on that panel's side, those that the user has not moved away take their usual tabs.
        """
        if not self._window.restoreState(layout):
            return
        saved = bytes(layout.data())
        outdated = {
            side
            for dock, side in self._homes.items()
            if dock.objectName().encode("utf-16-be") not in saved
        }
        hosts: dict[QDockWidget, QDockWidget] = {}
        for dock, side in self._homes.items():
            is_at_home = self._window.dockWidgetArea(dock) == side and not dock.isFloating()
            if side in outdated and is_at_home:
                host = hosts.setdefault(self._hosts.get(dock, dock), dock)
                if host is dock:
                    self._window.addDockWidget(side, dock)
                else:
                    self._window.tabifyDockWidget(host, dock)
                    host.raise_()
        if outdated:
            self._fit([dock for dock, side in self._homes.items() if side in outdated])

    def put_away_unused(self) -> None:
        for dock, in_use in self._in_use.items():
            if not in_use():
                dock.hide()

    def reveal(self, panel: QWidget) -> None:
        """Bring a panel into sight, no larger than it needs to be if it was put away."""
        dock = self.dock_of(panel)
        if dock.isHidden():
            side = [each for each in self._homes if self._homes[each] == self._homes[dock]]
            shown = [each for each in side if not (each.isHidden() or each.isFloating())]
            if shown and not self._has_room_for(dock):
                self._window.tabifyDockWidget(shown[-1], dock)
            dock.show()
            self._fit(side)
        dock.raise_()

    def open_behind(self, panel: QWidget) -> None:
        """Give a hidden panel its tab again, and leave in front whichever is there now."""
        if self.dock_of(panel).isHidden():
            in_front = [dock for dock in self._homes if self.is_in_front(dock)]
            self.reveal(panel)
            for dock in in_front:
                if not dock.isFloating():
                    dock.raise_()

    def put_away(self, panel: QWidget) -> None:
        """Hide a panel. If it was in front, the tab that was there before it comes back."""
        dock, was_in_front = self.dock_of(panel), self.is_in_front(panel)
        tabs = self._window.tabifiedDockWidgets(dock)
        earlier = [each for each in self._last_seen if each in tabs and not each.isHidden()]
        dock.hide()
        if was_in_front and earlier:
            earlier[-1].raise_()

    def is_in_front(self, panel: QWidget) -> bool:
        """Qt keeps a panel that is behind a tab visible, but moves it out of the window."""
        dock = self.dock_of(panel)
        return dock.isVisible() and (dock.isFloating() or dock.geometry().right() >= 0)

    def _note_sight(self, dock: QDockWidget, is_in_sight: bool) -> None:
        if is_in_sight:
            self._last_seen = [*(each for each in self._last_seen if each is not dock), dock]

    def _has_room_for(self, dock: QDockWidget) -> bool:
        """Whether a hidden panel can return to its place without making the window higher."""
        if dock.isFloating() or self._window.tabifiedDockWidgets(dock):
            return True
        needed = self._window.minimumSizeHint().height() + dock.minimumSizeHint().height()
        return needed <= self._window.height()

    def dock_of(self, panel: QWidget) -> QDockWidget:
        return next(dock for dock in self._homes if dock.isAncestorOf(panel))

    def make_room(self, below: QWidget, beside: QWidget) -> None:
        """Keep the window wide enough for two panels. Qt forgets that they share its width."""
        gap = self._window.style().pixelMetric(QStyle.PixelMetric.PM_DockWidgetSeparatorExtent)
        both = below.minimumSizeHint().width() + beside.sizeHint().width() + 2 * gap
        self._window.setMinimumWidth(max(both, self._window.minimumSizeHint().width()))

    def order_tabs(self, last: QWidget) -> None:
        """Make Tab go through the picture, then one whole panel after another, then `last`.

        Qt's own order is that of making, which parts a panel's buttons from its fields.
        """
        picture = self._window.centralWidget()
        assert picture is not None
        controls = [
            control
            for stop in (picture, *self._homes, last)
            for control in stop.findChildren(QWidget)
            if _is_tab_stop(control) and control.window() is self._window
        ]
        for first, second in pairwise(controls):
            QWidget.setTabOrder(first, second)

    def is_spare(self, widget: QWidget | None) -> bool:
        """Whether it is a tab bar that Qt keeps out of sight, though it counts as visible."""
        return isinstance(widget, QTabBar) and widget.visibleRegion().isEmpty()

    def reveal_focus(self) -> None:
        """Bring the panel that has the focus out from behind a tab."""
        if focus := self._window.focusWidget():
            for dock in self._homes:
                if dock.isAncestorOf(focus):
                    dock.raise_()

    def focus_next(self) -> None:
        """Move the focus on from the picture to each open panel in turn, and back."""
        picture = self._window.centralWidget()
        assert picture is not None
        stops = [picture, *(d for d in self._homes if not d.isHidden())]
        focus = QApplication.focusWidget()
        here = next((i for i, stop in enumerate(stops) if focus and stop.isAncestorOf(focus)), 0)
        for stop in stops[here + 1 :] + stops[:1]:
            stop.raise_()  # It may be behind a tab.
            if control := next(filter(_takes_focus, [stop, *stop.findChildren(QWidget)]), None):
                control.activateWindow()
                control.setFocus(Qt.FocusReason.TabFocusReason)
                return

    def reset(self) -> None:
        """Put every panel back where it started, no larger than it needs to be."""
        for dock, side in self._homes.items():
            dock.hide()  # One above another, they would make the window higher.
            dock.setFloating(False)
            self._window.addDockWidget(side, dock)
        self._stack()
        for dock in self._homes:
            dock.setVisible(bool(self._in_use.get(dock, lambda: True)()))
        for host in self._hosts.values():
            host.raise_()
        self._fit(list(self._homes))

    def _fit(self, docks: list[QDockWidget]) -> None:
        shown = [dock for dock in docks if not dock.isHidden()]
        hints = [dock.sizeHint() for dock in shown]
        sides = [self._window.dockWidgetArea(dock) for dock in shown]
        # The panels of a side share one width, and Qt would take the last that it is given.
        widest = dict.fromkeys(sides, 0)
        for side, hint in zip(sides, hints, strict=True):
            widest[side] = max(widest[side], hint.width())
        self._window.resizeDocks(shown, [widest[side] for side in sides], Qt.Orientation.Horizontal)
        self._window.resizeDocks(shown, [hint.height() for hint in hints], Qt.Orientation.Vertical)

    def _stack(self) -> None:
        for dock, host in self._hosts.items():
            self._window.tabifyDockWidget(host, dock)
            host.raise_()


def _is_tab_stop(widget: QWidget) -> bool:
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus)


def _takes_focus(widget: QWidget) -> bool:
    return _is_tab_stop(widget) and widget.isVisible() and widget.isEnabled()
