"""Keeping the timeline's music that of its soundtrack, wherever in the window that is chosen."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from qtbrot.engine.job import Job
from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.music.task import MusicTask
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.motion.music import Music
from qtbrot.motion.timeline import Timeline
from qtbrot.sound.notices import music_notice

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_LISTENING = "Listening to the soundtrack"
_CHOOSING_STEPS = "Change Soundtrack", "Change Video Settings"
"""The titles of the undo steps that change only the timeline's output."""


class Listener(QObject):
    """Analyses a soundtrack that the user has just chosen. The two make one undo step.

    Undo and Redo start nothing, since each step holds its music. Opening a project only checks the
    music that it uses, so that an untouched project is not marked as changed.
    """

    changed = Signal()
    chosen = Signal()
    """The user has chosen a soundtrack."""
    told = Signal(str)

    def __init__(self, document: Document, workers: Workers) -> None:
        super().__init__(document)
        self.task = MusicTask(workers, self)
        self._document, self._before = document, document.timeline
        self._problem = ""
        self._choice: Timeline | None = None
        """The timeline as the step that chose the soundtrack left it."""
        self._history_moves = 0
        """Since the soundtrack changed, counting the step that changed it."""
        # It waits until the history has taken in the step, and an opened project has said so.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._take_choice)
        document.timeline_changed.connect(self._follow)
        document.started.connect(self._check_opened)
        document.history.indexChanged.connect(self._count_move)
        self.task.changed.connect(self.changed)
        self.task.cancelled.connect(self._drop_outdated)

    @property
    def notice(self) -> str:
        """Why there are no beats to show, if there is a soundtrack and there are none."""
        timeline = self._document.timeline
        if self.task.progress and (self._choice or not timeline.music):
            return f"{_LISTENING}…"
        if timeline.music:
            return music_notice(timeline.music) or ""
        if timeline.output.soundtrack:
            return self._problem or "The beats have not been found yet. Use Find Beats."
        return ""

    def find_afresh(self) -> None:
        """Any corrections of the tempo and the bars are given up."""
        self._listen(None)

    def _follow(self, timeline: Timeline) -> None:
        before, self._before = self._before, timeline
        if timeline.output.soundtrack != before.output.soundtrack:
            self._problem, self._choice, self._history_moves = "", None, 0
            self.task.stop()
            if timeline.music is before.music:  # Or else an undo has brought its own.
                self._choice = timeline
                self._soon.start()
        self.changed.emit()

    def _count_move(self) -> None:
        self._history_moves += 1

    def _is_choice_the_latest_step(self) -> bool:
        document = self._document
        is_latest = document.timeline is self._choice and self._history_moves == 1
        return is_latest and document.history.undoText() in _CHOOSING_STEPS

    def _take_choice(self) -> None:
        timeline, history = self._document.timeline, self._document.history
        if history.canRedo():
            self._choice = None
        elif self._choice and timeline.output.soundtrack:
            self._listen(timeline.music)
            self.chosen.emit()
        elif self._choice and timeline.music:
            self._store(None)
            history.announced.emit("Removed the soundtrack.")

    def _check_opened(self) -> None:
        timeline, self._choice = self._document.timeline, None
        self.task.stop()
        if timeline.music or timeline.pulses:
            self._listen(timeline.music)

    def _listen(self, stored: Music | None) -> None:
        if name := self._document.timeline.output.soundtrack:
            self._problem = ""
            self.task.start(
                _LISTENING, partial(_music_of, name, stored), partial(self._end, stored)
            )

    def _end(self, stored: Music | None, outcome: Outcome[Music]) -> None:
        if outcome.error:
            self._drop_outdated()
            self._problem = sentence(outcome.error)
            self.told.emit(self._problem)
        elif (music := outcome.value) and music is not stored:
            self._store(music)
            self.told.emit(music_notice(music) or f"Found {music.tempo or 0:.0f} beats a minute.")
        self._choice = None
        self.changed.emit()

    def _drop_outdated(self) -> None:
        """The music of the soundtrack before must not pass for this one's."""
        if self._choice:
            self._store(None)
        self.changed.emit()

    def _store(self, music: Music | None) -> None:
        document, title = self._document, "Find Beats"
        history, timeline = document.history, document.timeline
        if music != timeline.music:
            if self._is_choice_the_latest_step():
                title = history.undoText()
                history.undo()  # The step is made again, now with its music.
            document.set_timeline(timeline.replace(music=music), title)
        self._choice = None


def _music_of(name: str, stored: Music | None, _: "Engine", job: Job) -> Music:
    from qtbrot.sound.matching import music_for  # Finding ffmpeg would slow the launch.

    return music_for(Path(name), stored, job)
