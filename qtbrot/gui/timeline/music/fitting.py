"""Timing the keys to the music."""

import math
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from qtbrot.engine.job import Job
from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.keys import KeyEditor
from qtbrot.gui.timeline.music.magnets import Magnets
from qtbrot.gui.timeline.music.task import MusicTask
from qtbrot.gui.wording import clock_text, sentence
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.motion import editing
from qtbrot.motion.key import Key
from qtbrot.motion.music import nearest_time
from qtbrot.motion.opening import dive_from_whole_set
from qtbrot.motion.timeline import DIVE_SECONDS, Timeline

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_LOOKING = "Looking along the dive"
_FURTHEST_MOVE_S = 1.0  # To a beat. Or keys in a rest would all gather at its ends.


class SongFitter(QObject):
    told = Signal(str)

    def __init__(
        self, document: Document, keys: KeyEditor, magnets: Magnets, workers: Workers
    ) -> None:
        super().__init__(document)
        self.task = MusicTask(workers, self)
        self._document, self._keys, self._magnets = document, keys, magnets
        document.started.connect(self.task.stop)

    def fit_to_song(self) -> None:
        """With no keys, it makes a dive from the whole set to the view."""
        self._fit(math.inf)

    def fit_within_length(self) -> None:
        self._fit(self._document.timeline.duration)

    def move_keys_to_beats(self) -> None:
        """Each selected key, and the end of its hold, goes to the nearest beat or marker."""
        magnets = self._magnets
        if not (times := [magnets.heard_at(time) for time in magnets.beats_and_markers()]):
            return

        def snapped(time: float) -> float:
            nearest = nearest_time(times, time)
            return nearest if abs(nearest - time) <= _FURTHEST_MOVE_S else time

        def moved(key: Key) -> list[Key]:
            # The film's start is as good a place as a beat, and the first key must stay there.
            time = snapped(key.time) if key.time else 0.0
            hold = max(snapped(key.departure) - time, 0.0) if key.hold else 0.0
            return [key.replace(time=time, hold=hold)]

        self._keys.edit("Move Keys to Beats", partial(editing.rewritten, change=moved))

    def _fit(self, longest_s: float) -> None:
        timeline = film = self._document.timeline
        if not film.keys:
            aspect = film.output.width / film.output.height
            dive = dive_from_whole_set(self._document.scene, DIVE_SECONDS, aspect, hold=False)
            film = film.with_keys(dive.keys)
        self.task.start(_LOOKING, partial(_fitted, film, longest_s), partial(self._end, timeline))

    def _end(self, before: Timeline, outcome: Outcome[Timeline]) -> None:
        if outcome.error:
            self.told.emit(sentence(outcome.error))
        elif self._document.timeline != before:
            self.told.emit("Fit to Song was given up, because the timeline changed.")
        elif fitted := outcome.value:
            self._document.set_timeline(fitted, "Fit to Song")
            self._keys.selection.clear()
            landing = clock_text(fitted.route.keys[-1].time, 1)
            self._document.history.announced.emit(f"The dive now lands at {landing}.")


def _fitted(timeline: Timeline, longest_s: float, engine: "Engine", job: Job) -> Timeline:
    from qtbrot.film.song_fit import fitted_to_song  # Imports numba.

    return fitted_to_song(timeline, engine, job, longest_s)
