"""Everything that a window is made of, joined up. Actions work on this."""

from functools import cached_property, partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QMainWindow, QSizePolicy

from qtbrot.files.bookmarks import BookmarkStore
from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.canvas.limit_notice import LimitNotice
from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.export.dialog import ExportDialog
from qtbrot.gui.export.exporter import Exporter
from qtbrot.gui.features.animating import Animating
from qtbrot.gui.features.exchange import Exchange
from qtbrot.gui.features.exploring import Exploring
from qtbrot.gui.features.looks import Looks
from qtbrot.gui.features.unskewing import Unskewing
from qtbrot.gui.finder.card import FinderCard
from qtbrot.gui.finder.finder import Finder
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.keys import KeyEditor
from qtbrot.gui.model.library import Library
from qtbrot.gui.model.navigator import Navigator
from qtbrot.gui.model.player import Player
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.panels.bookmarks import BookmarksPanel
from qtbrot.gui.panels.colour import ColourPanel
from qtbrot.gui.panels.effects import EffectsPanel
from qtbrot.gui.panels.fractal import FractalPanel
from qtbrot.gui.panels.location import LocationPanel
from qtbrot.gui.timeline.panel import TimelinePanel
from qtbrot.gui.widgets.plain import warn
from qtbrot.gui.window.autosave import Autosave
from qtbrot.gui.window.docks import Docks, Side
from qtbrot.gui.window.files import Files
from qtbrot.gui.window.layout import Layout
from qtbrot.gui.window.status import StatusBar
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.gui.work.workers import Workers


class _ActionState(QObject):
    changed = Signal()
    """Some action may now be enabled or checked differently."""


class Parts:
    def __init__(self, window: QMainWindow) -> None:
        self.window = window
        self.state = _ActionState(window)
        self.workers = Workers(window)
        self.renderer = Renderer(self.workers, window)
        self.thumbnails = Thumbnails(self.workers, window)
        self.exporter = Exporter(self.workers, window)

        self.document = Document(window)
        self.navigator = Navigator(self.document)
        self.keys = KeyEditor(self.document)
        self.player = Player(self.document)
        self.library = Library(BookmarkStore(), self.document.history, self.thumbnails)
        self.finder = Finder(self.document, self.workers)

        self.canvas = Canvas(self.document, self.renderer)
        self.pointer = Pointer(self.canvas, self.document, self.navigator)
        self.finder_card = FinderCard(self.finder, self.canvas)
        self.fractal = FractalPanel(self.document, self.navigator)
        self.location = LocationPanel(self.document)
        self.colour = ColourPanel(self.document)
        self.effects = EffectsPanel(self.document)
        self.bookmarks = BookmarksPanel(self.document, self.library)
        self.timeline = TimelinePanel(self.keys, self.player, self.thumbnails, self.workers)
        self.status = StatusBar(self.document)
        self.files = Files(self.document, window)
        self.docks = Docks(window)
        self.preferences = Preferences()
        self.layout = Layout(window, self.preferences)
        self.autosave = Autosave(self.document, window)
        self._arrange()
        self.limit_notice = LimitNotice(self.canvas, self.document)
        self._connect()
        self.exploring = Exploring(self)
        self.looks = Looks(self)
        self.unskewing = Unskewing(self)
        self.animating = Animating(self)
        self.exchange = Exchange(self)
        if self.exporter.tickets:
            unfinished = "A video is unfinished. Choose Export Video to resume it."
            QTimer.singleShot(0, window, partial(self.status.tell, unfinished))

    @cached_property
    def export_dialog(self) -> ExportDialog:
        return ExportDialog(self.document, self.exporter, self.window)

    def compile_after_first_picture(self) -> None:
        """Get the other kernels ready in the background, so that a deep zoom need not wait."""

        def begin() -> None:
            self.workers.start(lambda engine, _: engine.compile_ahead(), lambda _: None)

        self.renderer.tile_rendered.connect(begin, Qt.ConnectionType.SingleShotConnection)

    def stop(self) -> None:
        """Close the finder, or else leave full screen, or else give up the picture being drawn."""
        if self.finder.open:
            self.finder.close()
        elif self.layout.full_screen:
            self.layout.set_full_screen(False)
            self.state.changed.emit()
        else:
            self.renderer.stop()
            self.thumbnails.give_up(self.document.scene)

    def close(self) -> None:
        """Stop all work, for good."""
        self.player.pause()
        self.autosave.close()
        self.workers.close()
        # The stack announces its own emptying from its destructor, when it can no longer be asked.
        self.document.history.blockSignals(True)

    def _arrange(self) -> None:
        self.window.setCentralWidget(self.canvas)
        self.window.setStatusBar(self.status)
        self.docks.add("Fractal", self.fractal, Side.RightDockWidgetArea)
        self.docks.add("Location", self.location, Side.RightDockWidgetArea)
        self.docks.add("Colour", self.colour, Side.RightDockWidgetArea)
        self.docks.add_behind("Effects", self.effects, self.colour)
        # The last panel takes the spare height, which keeps the three together at the top.
        self.colour.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self.docks.add("Bookmarks", self.bookmarks, Side.LeftDockWidgetArea)
        self.docks.add("Timeline", self.timeline, Side.BottomDockWidgetArea)

    def _connect(self) -> None:
        self.renderer.resolved.connect(self.document.note_resolved)
        self.renderer.judged.connect(self.limit_notice.note)
        self.renderer.progressed.connect(self.status.show_rendering)
        self.exporter.progressed.connect(self.status.show_exporting)
        self.exporter.ended.connect(self._report_export)
        self.pointer.moved.connect(self.status.show_pointer)
        self.pointer.clicked.connect(self.finder.look_near)
        self.files.told.connect(self.status.tell)
        self.autosave.failed.connect(self.status.tell)
        self.document.file_used.connect(self.preferences.add_recent)
        self.library.failed.connect(partial(warn, self.window))

    def _report_export(self, message: str, failed: bool) -> None:
        self.status.tell(message)
        if failed and not self.export_dialog.isVisible():
            warn(self.window, message)
