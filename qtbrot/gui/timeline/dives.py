"""Adding whole dives to the timeline, and joining them at a minibrot."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.gui.model.document import Document
from qtbrot.gui.timeline.keying import Keying
from qtbrot.gui.timeline.keys import KeyEditor
from qtbrot.gui.wording import sentence
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.motion.key import CAMERA, DISSOLVE
from qtbrot.motion.next_dive import with_dive_to
from qtbrot.motion.timeline import Timeline

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine


class Dives(QObject):
    told = Signal(str)
    failed = Signal(str)
    """Why there can be no join, which is too long for the status bar."""

    def __init__(
        self, document: Document, keys: KeyEditor, keying: Keying, workers: Workers
    ) -> None:
        super().__init__(document)
        self._document, self._keys, self._keying, self._workers = document, keys, keying, workers
        self._joining = Job()

    def add(self) -> None:
        """Key the automatic dive to the view, after whatever the film has so far."""
        try:
            timeline = with_dive_to(self._document.timeline, self._keying.changes.after)
        except InputError as error:
            self.told.emit(sentence(str(error)))
            return
        self._put("Add Dive", timeline)
        self.told.emit("Added a dive to this view. Press Space to play the film.")

    def adopt(self, dive: Timeline) -> None:
        """Key a dive that was set up for export. After other keys it is added like any other."""
        if (timeline := self._document.timeline).keys:
            self.add()
            return
        keys = (key.replace(transition=DISSOLVE) for key in dive.keys)
        self._put("Add Dive", timeline.with_keys(keys).replace(flow=dive.flow, output=dive.output))
        self.told.emit("The dive is now on the timeline. Press Space to play it.")

    def join_at_minibrot(self) -> None:
        """Returns at once, and makes the edit when the minibrot has been measured."""
        timeline = self._document.timeline
        self._joining.cancel()
        self.told.emit("Matching the minibrot at the last key to the whole set…")
        self._joining = self._workers.start(
            partial(_joined, timeline), partial(self._take_join, timeline), urgent=True
        )

    def _take_join(self, measured: Timeline, outcome: Outcome[Timeline]) -> None:
        if outcome.error:
            self.failed.emit(outcome.error)
        elif outcome.value and self._document.timeline is not measured:
            self.told.emit("The join was given up, because the timeline changed.")
        elif outcome.value:
            self._put("Join at Minibrot", outcome.value)
            self.told.emit("Joined. Now go to the next place, and choose Add a Dive to Here.")

    def _put(self, title: str, timeline: Timeline) -> None:
        """With its last key selected and shown."""
        last = timeline.tracks[CAMERA][-1]
        self._keys.put_selecting(title, timeline, [last])
        self._keying.go_to(last.time)


def _joined(timeline: Timeline, engine: "Engine", job: Job) -> Timeline:
    from qtbrot.film.minibrot_join import joined_at_minibrot  # Imports numba.

    return joined_at_minibrot(timeline, engine, job)
