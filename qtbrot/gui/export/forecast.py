"""How many frames the chosen video has, about how long it will take, and what it will lose."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent

from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.export.settings import still_notices
from qtbrot.export.video.plan import VideoPlan, plan_frames, rough_time
from qtbrot.gui.export.choices import PRORES
from qtbrot.gui.export.exporter import Exporter
from qtbrot.gui.export.setup import Setup
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.wording import clock_text, sentence
from qtbrot.gui.work.workers import Outcome

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_SETTLE_MS = 600  # The settings must stay the same this long before a trial is rendered.


class Forecast(Label):
    """The time comes from a trial, which runs only in sight and when no export would skew it."""

    def __init__(self, setup: Setup, document: Document, exporter: Exporter) -> None:
        super().__init__(tone=Tone.MUTED)
        self.setWordWrap(True)
        self._setup, self._document, self._exporter = setup, document, exporter
        self._plan: VideoPlan | None = None
        self._timed: tuple[VideoPlan, float] | None = None
        self._job: Job | None = None
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._timer.timeout.connect(self._try)
        for signal in setup.changed, document.scene_noted, exporter.changed:
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._stop()

    def _stop(self) -> None:
        self._timer.stop()
        if self._job:
            self._job.cancel()

    def _refresh(self) -> None:
        self._stop()
        chosen = self._setup.format
        if not self.isVisible():
            self.say("")
            return
        if chosen.kind == "still":
            self.say(
                " ".join(still_notices(self._document.picture, chosen.suffixes[0])), Tone.MUTED
            )
            return
        try:
            self._plan = plan = plan_frames(*self._setup.video(), chosen.suffixes[0])
        except InputError as error:
            self.say(sentence(str(error)), Tone.ERROR)
            return
        frames = len(plan.numbers)
        length = clock_text(frames / plan.settings.fps, 1)
        noun = "frames" if frames > 1 else "frame"
        text = f"{frames} {noun}, {length} long."
        if chosen == PRORES:
            text += " ProRes 4444, with alpha." if plan.alpha else " ProRes 422 HQ."
        if self._timed and self._timed[0] == plan:
            text += f" The export will take {rough_time(self._timed[1])}."
        elif not (self._exporter.running or plan.settings.scheduler):
            self._timer.start()
        self.say(" ".join([text, *plan.notices]), Tone.MUTED)

    def _try(self) -> None:
        if plan := self._plan:
            end = partial(self._learn, plan)
            self._job = self._exporter.workers.start(partial(_estimate, plan), end)

    def _learn(self, plan: VideoPlan, outcome: Outcome[float]) -> None:
        if outcome.value is not None and plan == self._plan:
            self._timed = plan, outcome.value
            self._refresh()


def _estimate(plan: VideoPlan, engine: "Engine", job: Job) -> float:
    from qtbrot.export.video.estimate import estimate  # Imports numba.

    return estimate(engine, plan, job).seconds_for(plan.numbers, plan.frames)
