"""Morph mode's actions, and what its card says."""

from functools import partial

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence

from qtbrot.gui.canvas.pointer import Pointer
from qtbrot.gui.finder.morphs import jobs
from qtbrot.gui.finder.morphs.card import MorphCard
from qtbrot.gui.finder.morphs.lens import Lens, forecast
from qtbrot.gui.finder.morphs.previews import StackPreview
from qtbrot.gui.finder.morphs.sculptor import Sculptor
from qtbrot.gui.widgets.action import MAIN, Action, Feature, MenuTable
from qtbrot.gui.widgets.plain import Tone
from qtbrot.gui.wording import counted, sentence
from qtbrot.gui.work.latest_job import LatestJobRunner
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.workers import Workers
from qtbrot.motion.tour import dive_pausing_at
from qtbrot.scene.morph import MorphStack
from qtbrot.scene.view import Point

_HINT = (
    "Click a part of the pattern, and the pattern doubles about it. "
    "First zoom in on a spiral or another compact pattern; the gallery (G) has many."
)


class Morphing(Feature):
    def __init__(self, pointer: Pointer, workers: Workers, renderer: Renderer) -> None:
        super().__init__(pointer)
        self.open = False
        self._canvas, self._document = pointer.canvas, pointer.document
        self.sculptor = sculptor = Sculptor(self._document, workers)
        self.preview = StackPreview(sculptor, pointer, workers, renderer)
        self.lens = Lens(sculptor, self.preview, pointer, workers)
        self.card = card = MorphCard(self._canvas)
        self._forecasts = LatestJobRunner(workers, self._show_forecast)
        self._forecast_for: MorphStack | None = None
        card.undo.clicked.connect(sculptor.take_back)
        card.repeat.clicked.connect(self.repeat)
        card.dive.clicked.connect(self.make_dive)
        card.dismiss.clicked.connect(self.close)
        pointer.clicked.connect(self._click)
        sculptor.changed.connect(self._show)

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&View": [[
            Action("Morph Mod&e", self.toggle, "D", "butterfly-outline", MAIN, labelled=True,
                   checked=lambda: self.open,
                   tip="Sculpt a deep shape: each click doubles the pattern about it"),
            Action("Repea&t Morph", self.repeat, "Shift+D",
                   enabled=lambda: self.sculptor.last_click is not None,
                   tip="Click the same spot of the new shape, so that trees and spirals grow"),
            Action("Di&ve Through the Morphs", self.make_dive, enabled=self._has_trail,
                   tip="Make the timeline a dive to here that pauses on each morph"),
        ]]}
        # fmt: on

    @property
    def aiming(self) -> bool:
        return self.open

    def toggle(self) -> None:
        if self.open:
            self.close()
            return
        self.open = True
        self._canvas.setFocus()
        self._canvas.installEventFilter(self)
        self.sculptor.start()
        self.lens.switch(True)

    def close(self) -> None:
        if unfinished := self.sculptor.unfinished:
            self.told.emit(f"Gave up {counted(unfinished, 'morph')} that had not been solved.")
        self.open = False
        self._canvas.removeEventFilter(self)
        self.lens.switch(False)
        self.sculptor.stop()

    def repeat(self) -> None:
        if (click := self.sculptor.last_click) is not None:
            if not self.open:
                self.toggle()
            self.sculptor.click(click)

    def make_dive(self) -> None:
        document = self._document
        scenes, earlier = self.sculptor.trail(), document.timeline
        aspect = earlier.output.width / earlier.output.height
        dive = dive_pausing_at(scenes, aspect).replace(output=earlier.output)
        self.close()
        document.set_timeline(dive, "Dive Through the Morphs")
        if earlier.keys:
            document.history.announced.emit("The dive has replaced the timeline.")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A click that is still being solved is in no undo step, but Undo must take it back."""
        if event.type() == QEvent.Type.MouseButtonDblClick:  # It would zoom away from the morph.
            return True
        is_undo = isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Undo)
        if not (is_undo and self.sculptor.unfinished):
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            self.sculptor.take_back()
        return True

    def _click(self, point: Point) -> None:
        if self.open:
            self.sculptor.click(complex(*self._document.scene.view.locate(point)))

    def _has_trail(self) -> bool:
        return len(self.sculptor.trail()) > 1 and not self.sculptor.unfinished

    def _show(self) -> None:
        sculptor, card = self.sculptor, self.card
        made, coming = len(sculptor.trail()) - 1, sculptor.unfinished
        if sculptor.error:
            card.message.say(sentence(sculptor.error), Tone.ERROR)
        else:
            card.message.say(_tally(made, coming, is_preview=sculptor.shows_preview), Tone.PLAIN)
        card.meter.show_progress(sculptor.progress)
        card.meter.setVisible(sculptor.progress is not None)
        card.undo.setEnabled(made + coming > 0)
        card.repeat.setEnabled(made + coming > 0)
        card.dive.setEnabled(self._has_trail())
        self._ask_forecast()
        if self.open:
            card.appear()
        else:
            card.hide()
        self.changed.emit()

    def _ask_forecast(self) -> None:
        stack, click = self.sculptor.stack, self.sculptor.last_click
        self.card.forecast.setVisible(click is not None)
        if stack != self._forecast_for:
            self._forecast_for = stack
            self._forecasts.cancel()
            self.card.forecast.setText("Repeat: …")
            if stack and click is not None:
                self._forecasts.submit(partial(jobs.prospect, stack, {}, click, None))

    def _show_forecast(self, prospect: jobs.Prospect) -> None:
        words = forecast(prospect)
        self.card.forecast.setText(f"Repeat: {words[0].lower()}{words[1:]}")
        self.card.appear()


def _tally(made: int, coming: int, *, is_preview: bool) -> str:
    if not coming:
        return f"{counted(made, 'morph')}. Click for another." if made else _HINT
    words = f"{counted(made, 'morph')}, and {coming} on the way."
    return f"{words} This is a preview, on which you can click further." if is_preview else words
