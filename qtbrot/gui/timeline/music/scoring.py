"""The music's parts, joined up, and its actions."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.editing import Editing
from qtbrot.gui.timeline.music.drops import SoundDrops
from qtbrot.gui.timeline.music.editor import MusicEditor
from qtbrot.gui.timeline.music.fitting import SongFitter
from qtbrot.gui.timeline.music.lanes import MusicLanes
from qtbrot.gui.timeline.music.listening import Listener
from qtbrot.gui.timeline.music.music_panel import MusicPanel
from qtbrot.gui.timeline.music.pulses_panel import PulsesPanel
from qtbrot.gui.timeline.music.tempo import TempoEditor
from qtbrot.gui.widgets.action import TIMELINE, Action, Feature, MenuTable
from qtbrot.gui.work.workers import Workers


class Scoring(Feature):
    """The part of the timeline that has to do with its music."""

    def __init__(
        self, document: Document, editing: Editing, workers: Workers, window: QWidget
    ) -> None:
        super().__init__(document)
        self._document, self._editing = document, editing
        self._player, self._magnets = editing.player, editing.track.magnets
        self.editor = editor = MusicEditor(document, editing.selection)
        self.tempo, self.listener = TempoEditor(document, self._player), Listener(document, workers)
        self.fitter = SongFitter(document, editing.keys, self._magnets, workers)
        self.lanes = MusicLanes(editor, self._player)
        self.panel = MusicPanel(
            editor, self.tempo, self.listener, self.fitter, editing.choose_soundtrack
        )
        self.pulses_panel = PulsesPanel(document, editor)
        editing.track.show_music(self.lanes)
        SoundDrops(window, editing.set_soundtrack)
        for words in editor.refused, self.tempo.told, self.listener.told, self.fitter.told:
            words.connect(self.told)
        editor.changed.connect(self._follow)
        self.listener.changed.connect(self._show_notice)
        self.listener.chosen.connect(self.show_music)
        self.lanes.pulse_clicked.connect(self.show_pulses)
        # Queued, because at the start the saved layout is taken up after the project.
        document.started.connect(self._show_opened, Qt.ConnectionType.QueuedConnection)

    @property
    def is_in_use(self) -> bool:
        timeline = self._document.timeline
        return bool(timeline.output.soundtrack or timeline.music or timeline.pulses)

    def menus(self) -> MenuTable:
        return {"&Music": [*self._panels_and_beats(), *self._cutting()]}

    def show_music(self) -> None:
        self._show_panels(self.pulses_panel, self.panel)

    def show_pulses(self) -> None:
        self._show_panels(self.panel, self.pulses_panel)

    def add_marker(self) -> None:
        self.editor.add_marker(self._player.time)

    def step(self, direction: int) -> None:
        """Put the playhead on the previous (-1) or next (1) beat or marker."""
        heard_at, times = self._magnets.heard_at, self._magnets.beats_and_markers()
        now = heard_at(self._player.time)
        beyond = [time for time in times if (heard_at(time) - now) * direction > 0]
        if beyond:
            self._player.scrub(beyond[0 if direction > 0 else -1])

    def toggle_snapping(self) -> None:
        self._magnets.to_music = not self._magnets.to_music

    def _music(self) -> object:
        return self._document.timeline.music

    def _beats(self) -> object:
        music = self._document.timeline.music
        return music and music.beats

    def _stops(self) -> object:
        timeline = self._document.timeline
        return timeline.keys and (self._beats() or timeline.markers)

    # fmt: off
    def _panels_and_beats(self) -> list[list[Action]]:
        tempo, beats, document = self.tempo, self._beats, self._document
        return [
            [
                Action("Soundtrack and T&empo", self.show_music,
                       tip="Show the Music panel"),
                Action("&Pulses", self.show_pulses, "", "pulse", TIMELINE,
                       tip="Make the picture move with the music"),
            ],
            [
                Action("Find &Beats", self.listener.find_afresh,
                       enabled=lambda: document.timeline.output.soundtrack,
                       tip="Listen to the soundtrack again, and give up any corrections"),
                Action("&Halve Tempo", tempo.halve, enabled=beats),
                Action("&Double Tempo", tempo.double, enabled=beats),
                Action("&Tap Tempo", tempo.tap, "Shift+T", enabled=self._music,
                       tip="Press on each beat while the film plays, from the start of a bar"),
                Action("Begin a Bar at Playhead", tempo.begin_bar_at_playhead, enabled=beats),
            ],
        ]

    def _cutting(self) -> list[list[Action]]:
        editor, fitter, stops = self.editor, self.fitter, self._stops
        return [
            [
                Action("Add &Marker", self.add_marker, "Shift+M", "map-marker-plus-outline",
                       TIMELINE, enabled=lambda: editor.timeline.keys,
                       tip="Note the playhead's time, even while the film plays"),
                Action("Delete Marker or Pulse", editor.delete, focus=TIMELINE,
                       enabled=lambda: editor.has_highlight),
                Action("Delete &All Markers", editor.clear_markers,
                       enabled=lambda: editor.timeline.markers),
                Action("Pre&vious Beat", partial(self.step, -1), "Shift+PgUp", enabled=stops),
                Action("&Next Beat", partial(self.step, 1), "Shift+PgDown", enabled=stops),
                Action("&Snap to Beats", self.toggle_snapping, "Shift+B", "metronome", TIMELINE,
                       checked=lambda: self._magnets.to_music,
                       tip="Let beats, bars and markers attract whatever is dragged"),
            ],
            [
                Action("Move &Keys to Beats", fitter.move_keys_to_beats,
                       enabled=lambda: stops() and self._editing.selection.parts,
                       tip="Put each selected key on the nearest beat or marker"),
                Action("&Fit to Song", fitter.fit_to_song, enabled=self._music,
                       tip="Make the film as long as the song, and land the dive on its last bar"),
                Action("Fit &Within Length", fitter.fit_within_length,
                       enabled=lambda: self._music() and editor.timeline.duration,
                       tip="Keep the film's length, and land the dive on the last bar within it"),
            ],
        ]
    # fmt: on

    def _show_panels(self, behind: QWidget, front: QWidget) -> None:
        for panel in self._editing.panel, behind, front:
            self.wanted.emit(panel)

    def _show_opened(self) -> None:
        if self.is_in_use and not (self.panel.isVisible() or self.pulses_panel.isVisible()):
            self.show_music()

    def _follow(self) -> None:
        timeline = self._document.timeline
        self._editing.sound.place(timeline.sound, timeline.duration)
        self.changed.emit()

    def _show_notice(self) -> None:
        self.lanes.say(self.listener.notice)
