"""Making the features, handing each what it uses, and joining their signals."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow, QSizePolicy, QToolBar, QWidget

from qtbrot.gui.bookmarks.bookmarks import Bookmarks
from qtbrot.gui.canvas.canvas import Canvas
from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.colours.colours import Colours
from qtbrot.gui.colours.layers.layering import Layering
from qtbrot.gui.colours.looks.browsing import LookBrowsing
from qtbrot.gui.exploring.exploring import Exploring
from qtbrot.gui.export.exporting import Exporting
from qtbrot.gui.finder.finding import ClickTools
from qtbrot.gui.formula.formulas import Formulas
from qtbrot.gui.gallery import GalleryFeature
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.julia_origins import JuliaOrigins
from qtbrot.gui.model.navigator import Navigator
from qtbrot.gui.model.preferences import Preferences
from qtbrot.gui.model.saved_formulas import SavedFormulas
from qtbrot.gui.place.fractal_panel import FractalPanel
from qtbrot.gui.place.limit_notice import LimitNotice
from qtbrot.gui.place.location_panel import LocationPanel
from qtbrot.gui.place.unskewing import Unskewing
from qtbrot.gui.project.autosave import Autosave
from qtbrot.gui.project.exchange import Exchange
from qtbrot.gui.project.files import Files
from qtbrot.gui.timeline.animating import Animating
from qtbrot.gui.timeline.music.scoring import Scoring
from qtbrot.gui.widgets.action import Area, MenuTable
from qtbrot.gui.widgets.file_dialogs import ProjectDialogs
from qtbrot.gui.widgets.floating import Offer
from qtbrot.gui.window.arrangement import Arrangement
from qtbrot.gui.window.docks import Docks, Side
from qtbrot.gui.window.julia_dock import JuliaDock
from qtbrot.gui.window.main_toolbar import MainToolbar
from qtbrot.gui.window.menus import Menus
from qtbrot.gui.window.status import StatusBar
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.thumbnails import Thumbnails
from qtbrot.gui.work.workers import Workers

_TALL = 1300  # Pixels. A screen this high has room for the settings in three groups.
_MIDDLING = 640  # Pixels. One this high has room for two.


class Assembly(QMainWindow):
    """A window with everything in its place. No feature is handed it, except as a parent."""

    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.workers = workers = Workers(self)
        self.renderer = renderer = Renderer(workers, self)
        self.thumbnails = thumbnails = Thumbnails(workers, self)
        preferences, dialogs = Preferences(self), ProjectDialogs(document, self)
        self.navigator = navigator = Navigator(document, JuliaOrigins(preferences))
        self.canvas = canvas = Canvas(document, renderer)
        self.pointer = pointer = Pointer(canvas, document, navigator)
        self.status, self.docks = StatusBar(document), Docks(self)

        self.animating = Animating(document, canvas, thumbnails, workers)
        self.setCentralWidget(self.animating.holder)
        self.offer = Offer(canvas, document.history)
        self.files = Files(document, dialogs, preferences, workers)
        self.exchange = Exchange(document, self.files, canvas, workers)
        # After the exchange, so that it is asked first about a file that is dropped.
        self.scoring = Scoring(document, self.animating, workers, self)
        self.autosave = Autosave(document, self)
        self.exporting = Exporting(document, workers, preferences, self)
        self.tools = tools = ClickTools(pointer, workers, renderer)
        self.finder, self.finder_card = tools.finder, tools.finder_card
        self.exploring = Exploring(pointer, workers, preferences, lambda: tools.aiming)
        own_formulas = SavedFormulas(self)
        self.fractal = FractalPanel(document, navigator, own_formulas)
        self.location = LocationPanel(document)
        self.formulas = Formulas(document, navigator, thumbnails, workers, own_formulas, self)
        self.limit_notice = LimitNotice(canvas, document)
        self.unskewing = Unskewing(pointer, self.location, workers, preferences)
        self.layers = Layering(document, workers, renderer, canvas)
        self.looks = LookBrowsing(document, workers, renderer, dialogs)
        self.colours = Colours(document, workers, renderer, self.layers.selection, self)
        self.gallery = GalleryFeature(document, self)
        self.bookmarks = Bookmarks(document, dialogs, thumbnails, workers, own_formulas)
        self.arrangement = Arrangement(self, self.docks, preferences)
        self._arrange(preferences)
        self._connect()

    def make_menus(self, own: MenuTable) -> Menus:
        """From the features' actions, and then the window's own."""
        features = (
            *(self.files, self.exporting, self.tools.endless, self.exchange, self.exploring),
            *(self.finder, self.tools.morphing),
            *(self.unskewing, self.looks, self.layers, self.colours, self.gallery),
            *(self.bookmarks, self.animating, self.scoring, self.formulas, self.arrangement),
        )
        main = MainToolbar(self)
        self.addToolBar(main)
        bookmarks, timeline = self.bookmarks.panel, self.animating.panel
        toolbars: dict[Area, QToolBar] = {
            Area.WINDOW: main,
            Area.BOOKMARKS: bookmarks.toolbar,
            Area.TIMELINE: timeline.toolbar,
        }
        menus = Menus(
            self,
            [*(feature.menus() for feature in features), own],
            toolbars,
            {
                Area.CANVAS: self.canvas,
                Area.BOOKMARKS: bookmarks.cards,
                Area.TIMELINE: timeline.track,
            },
        )
        menus.menus["&Window"].addSeparator()
        menus.menus["&Window"].addActions([main.toggleViewAction(), *self.docks.toggles])
        self.document.scene_noted.connect(menus.refresh)
        for feature in features:
            feature.changed.connect(menus.refresh)
            feature.told.connect(self.status.tell)
            feature.offered.connect(self.offer.make)
            feature.wanted.connect(self._reveal)
        self.docks.order_tabs(main)
        return menus

    def compile_after_first_picture(self) -> None:
        """Get the other kernels ready in the background, so that a deep zoom need not wait."""

        def begin() -> None:
            self.workers.start(lambda engine, _: engine.compile_ahead(), lambda _: None)

        self.renderer.tile_rendered.connect(begin, Qt.ConnectionType.SingleShotConnection)

    def _arrange(self, preferences: Preferences) -> None:
        self.setStatusBar(self.status)
        animating, library, docks = self.animating, self.bookmarks.library, self.docks
        groups: list[dict[str, QWidget]] = [
            {"Fractal": self.fractal, "Location": self.location},
            {
                "Colour": self.colours.panel,
                "Layers": self.layers.panel,
                "Effects": self.colours.effects_panel,
                "Julia": animating.julia_panel,
            },
            {"Inspector": animating.inspector},
        ]
        height = self.screen().availableSize().height()
        if height < _TALL:
            groups = [groups[0], groups[1] | groups[2]]
        if height < _MIDDLING:
            groups = [groups[0] | groups[1]]
        for group in groups:
            docks.add(Side.RightDockWidgetArea, group)
        # Those above the colours take no spare height, which keeps the settings together.
        for above in (self.fractal, self.location) if len(groups) > 1 else ():
            above.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        docks.add(
            Side.LeftDockWidgetArea,
            {
                "Bookmarks": self.bookmarks.panel,
                "Formula": self.formulas.editor,
                "Looks": self.looks.panel,
                "Music": self.scoring.panel,
                "Pulses": self.scoring.pulses_panel,
            },
        )
        docks.add(Side.BottomDockWidgetArea, {"Timeline": animating.panel})
        docks.keep_away_until(self.bookmarks.panel, lambda: library.bookmarks or library.loading)
        docks.keep_away_until(animating.panel, lambda: self.document.timeline.keys)
        docks.keep_away_until(animating.inspector, lambda: self.document.timeline.keys)
        JuliaDock(animating.julia_panel, self.document, docks, self.arrangement, preferences)
        docks.keep_away_until(self.formulas.editor, lambda: self.document.scene.formula.is_typed)
        docks.keep_away_until(self.looks.panel, lambda: False)
        for panel in self.scoring.panel, self.scoring.pulses_panel:
            docks.keep_away_until(panel, lambda: self.scoring.is_in_use)
        docks.put_away_unused()
        docks.watch(self.layers.panel, self.layers.set_in_sight)
        docks.watch(self.looks.panel, self.looks.set_in_sight)
        docks.watch(animating.panel, self._note_timeline_panel)

    def _connect(self) -> None:
        renderer, pointer, status = self.renderer, self.pointer, self.status
        renderer.resolved.connect(self.document.note_resolved)
        renderer.progressed.connect(self.offer.prolong)
        renderer.limit_checked.connect(self.limit_notice.note)
        renderer.progressed.connect(status.show_rendering)
        renderer.failed.connect(self.exploring.autopilot.flight.stop)
        pointer.moved.connect(status.show_pointer)
        self.tools.endless.made.connect(self.exporting.export_video)
        self.exporting.keys_wanted.connect(self.animating.dives.adopt)
        pointer.landed.connect(renderer.end_motion)
        self.exporting.exporter.progressed.connect(status.show_exporting)
        self.exporting.exporter.progressed.connect(self.animating.previews.give_way)
        self.exporting.frame.changed.connect(self.animating.holder.show_print_frame)
        self.fractal.text_wanted.connect(self.formulas.edit)
        self.fractal.catalogue_wanted.connect(self.formulas.browse)
        self.fractal.map_wanted.connect(self._reveal_julia_map)
        self.formulas.editor.edited.connect(self.canvas.keep_picture_for)
        self.autosave.failed.connect(status.tell)
        self.exchange.many_dropped.connect(self.bookmarks.import_files)
        self.bookmarks.sent_to_timeline.connect(self.animating.append_key)
        self.bookmarks.panel.selection_changed.connect(self._highlight_bookmark)
        self.animating.highlighted.connect(self.bookmarks.panel.deselect)
        self.scoring.editor.highlighted.connect(self.bookmarks.panel.deselect)
        saved, layers = self.colours.saved, self.layers.panel
        saved.changed.connect(layers.palettes.show_saved)
        layers.palettes.opening.connect(saved.refresh)
        layers.gradient_wanted.connect(self.colours.edit_layer_gradient)
        layers.looks.clicked.connect(self.looks.browse)
        layers.base.clicked.connect(self._reveal_base_colours)
        self.files.noticed.connect(self.exchange.notices.note)
        self.files.look_given.connect(self.looks.import_file)
        self.gallery.sample_chosen.connect(self.files.open_sample)
        if hint := self.exploring.hint:
            for tool in self.tools.features:
                tool.changed.connect(hint.dismiss)
            self.document.history.indexChanged.connect(hint.dismiss)

    def _note_timeline_panel(self, _is_in_sight: bool) -> None:
        """Only closing it ends work on the film. A tab over it or the full screen does not."""
        if not self.arrangement.full_screen:
            self.animating.set_panel_open(not self.docks.dock_of(self.animating.panel).isHidden())

    def _highlight_bookmark(self) -> None:
        """Only one kind of thing is ever highlighted, so that it is plain what Del deletes."""
        if self.bookmarks.panel.selected:
            self.animating.selection.clear()
            self.scoring.editor.clear_highlight()

    def _reveal_base_colours(self) -> None:
        self._reveal(self.colours.panel)

    def _reveal_julia_map(self) -> None:
        self.docks.reveal(self.animating.julia_panel)

    def _reveal(self, panel: QWidget) -> None:
        julia_panel = self.animating.julia_panel
        if self.arrangement.full_screen:
            return
        # Someone who keys a layer or a constant goes from key to key, and needs its panel at each.
        is_for_keys = panel is self.animating.inspector and self.animating.selection.caption is None
        is_keying_layer = is_for_keys and self.layers.is_in_use
        is_keying_constant = is_for_keys and self.docks.is_in_front(julia_panel)
        self.docks.reveal(panel)
        if is_keying_constant:
            self.docks.reveal(julia_panel)
        if is_keying_layer:
            self.docks.reveal(self.layers.panel)
