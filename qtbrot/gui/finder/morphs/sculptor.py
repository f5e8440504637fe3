"""The clicks of Morph mode, from the pointer to their real places.

A click is first *aimed*, which finds its minibrot and puts a morph on the stack. Morphs are then
*solved* one by one. When all are, the document goes to their places, and the last is the new base.

Where solving is slow, further clicks are aimed meanwhile, on the stack's preview. Where it is
quick, or no preview can be trusted, each click waits for the real place of the one before.
"""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from qtbrot.engine.job import Job, Progress
from qtbrot.gui.finder.morphs import jobs
from qtbrot.gui.finder.morphs.lineage import Lineage
from qtbrot.gui.model.document import Document
from qtbrot.gui.wording import counted
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.scene.morph import Morph, MorphStack, morph_hindrance
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

_QUICK_PERIOD = 3000  # Up to this, the finder follows the pointer without a wait.
_MOST_DEPTH_ERROR = 1.0  # Doublings. Further from its forecast, a morph found another minibrot.


class Sculptor(QObject):
    changed = Signal()
    arrived = Signal()
    """The document has just gone to the real place of the stack, which is about to be emptied."""

    def __init__(self, document: Document, workers: Workers) -> None:
        super().__init__(document)
        self.stack: MorphStack | None = None
        """None while it is stopped, or the base is being surveyed."""
        self.can_preview = False
        """Whether pictures of the base show truly what its morphs will look like."""
        self.progress: Progress | None = None
        self.error: str | None = None
        self._document, self._workers = document, workers
        self._scene: Scene | None = None  # The document's, from which the base was made.
        self._unaimed = deque[complex]()
        self._clicks: list[complex] = []  # One for each morph on the stack.
        self._solved: list[Scene] = []  # For the first few of them.
        self._is_slow = False
        self._jobs: dict[str, Job] = {}
        self._lineage = Lineage()
        self._is_arriving = False
        document.scene_noted.connect(self._follow)

    @property
    def unfinished(self) -> int:
        """How many clicks have not yet reached their real place."""
        return len(self._clicks) + len(self._unaimed)

    @property
    def shows_preview(self) -> bool:
        return bool(self._clicks) and self._is_slow and self.can_preview

    @property
    def last_click(self) -> complex | None:
        repeated = self._lineage.repeated_click(self._document.scene)
        return [repeated, *self._clicks, *self._unaimed][-1]

    def trail(self) -> list[Scene]:
        """The scene from which the document's was morphed, and each morph up to that one."""
        return self._lineage.trail(self._document.scene)

    def start(self) -> None:
        """Take the document's scene as the base. Clicks that are not yet aimed are kept."""
        self._cancel(*self._jobs)
        self._scene = scene = self._document.scene
        self.stack, self._clicks, self._solved = None, [], []
        self.progress, self.error = None, morph_hindrance(scene.formula)
        if self.error:
            self._unaimed.clear()
        else:
            self._run("survey", partial(jobs.surveyed, scene), self._take_base)
        self.changed.emit()

    def stop(self) -> None:
        self._cancel(*self._jobs)
        self._unaimed.clear()
        self._scene, self.stack, self._clicks, self._solved = None, None, [], []
        self.progress = self.error = None
        self.changed.emit()

    def click(self, position: complex) -> None:
        if self._scene and not morph_hindrance(self._scene.formula):
            self.error = None
            self._unaimed.append(position)
            self._advance()

    def take_back(self) -> None:
        """Undo the last click, whether or not it has reached its place."""
        self.error = None
        if self._unaimed:
            self._unaimed.pop()
            if not self._unaimed:
                self._cancel("aim")
        elif self._clicks and self.stack:
            self._clicks.pop()
            self.stack = self.stack.popped()
            if len(self._solved) >= len(self._clicks):
                self._cancel("solve")
                del self._solved[len(self._clicks) :]
        elif place := self._lineage.shown_by(self._document.scene):
            self._go_back_to(place.before)
        self._advance()

    def _go_back_to(self, earlier: Scene) -> None:
        history = self._document.history
        if history.undoText() == "Morph":
            history.undo()
        else:  # Other steps lie between, such as a change of palette, which are kept.
            scene = self._document.scene.replace(view=earlier.view, iterations=earlier.iterations)
            self._document.set_scene(scene, "Undo Morph")

    def _follow(self, scene: Scene) -> None:
        if self._scene in (None, scene) or self._is_arriving or self._document.in_motion:
            return
        assert self._scene
        if (scene.formula, scene.view) == (self._scene.formula, self._scene.view) and self._clicks:
            self._scene = scene  # Only its colours or its limit differ, so the solving goes on.
            self._cancel("survey")
            self._run("survey", partial(jobs.surveyed, scene), self._take_base)
            return
        lost = self.unfinished if scene.view != self._scene.view else 0
        if lost:
            self._unaimed.clear()
        self.start()
        if lost and not self.error:
            self.error = f"the view moved, so qtbrot gave up {counted(lost, 'unsolved morph')}"
            self.changed.emit()

    def _advance(self) -> None:
        """Start whatever can be done next."""
        if stack := self.stack:
            may_aim = bool(self._unaimed) and (not self._clicks or self.shows_preview)
            if may_aim and "aim" not in self._jobs:
                self._run("aim", partial(jobs.aimed, stack, self._unaimed[0]), self._take_morph)
            done = len(self._solved)
            if done < len(self._clicks) and "solve" not in self._jobs:
                before = self._solved[-1] if done else stack.base
                self._run(
                    "solve", partial(jobs.solved, before, stack.morphs[done]), self._take_place
                )
            if self._clicks and done == len(self._clicks) and not (may_aim or self._jobs):
                self._arrive()
                return
        self.progress = self._stage()
        self.changed.emit()

    def _stage(self) -> Progress | None:
        done, total = len(self._solved), len(self._clicks)
        if done < total:
            number = len(self.trail()) + done
            return Progress(f"Solving morph {number}", done / total or None)
        return Progress("Finding the pattern", None) if self._unaimed else None

    def _take_base(self, surveyed: tuple[Scene, bool]) -> None:
        base, self.can_preview = surveyed
        morphs = self.stack.morphs if self.stack else ()
        self.stack = MorphStack(base, morphs, self._lineage.ancestry_of(base))

    def _take_morph(self, aimed: tuple[Morph, float]) -> None:
        assert self.stack
        morph, seconds = aimed
        self._is_slow = seconds > jobs.QUICK_S
        self._clicks.append(self._unaimed.popleft())
        self.stack = self.stack.pushed(morph)

    def _take_place(self, scene: Scene) -> None:
        self._solved.append(scene)

    def _arrive(self) -> None:
        """Each morph is an undo step."""
        assert self.stack
        self._is_arriving, colouring = True, self.stack.base.colouring
        for level, (click, solved) in enumerate(zip(self._clicks, self._solved, strict=True), 1):
            # The colours may have been changed since it was solved.
            colouring = colouring.for_counts_raised_by(self.stack.morphs[level - 1].period)
            before = self._document.scene
            scene = _as_automatic_as(before, solved.replace(colouring=colouring))
            self._lineage.note(scene, before, click, self._ancestry(level))
            self._document.set_scene(scene, "Morph")
        self._is_arriving = False
        self.arrived.emit()
        self.start()

    def _ancestry(self, level: int) -> MorphStack | None:
        """That of a solved level. None while the real place is as quick to search."""
        assert self.stack
        stack = self.stack._replace(morphs=self.stack.morphs[:level])
        error = stack.log_height() - log2(self._solved[level - 1].view.height)
        is_true = self.can_preview and abs(error) < _MOST_DEPTH_ERROR
        return stack.with_ancestry if is_true and stack.morphs[-1].period > _QUICK_PERIOD else None

    def _run(
        self, name: str, work: Callable[["Engine", Job], Any], take: Callable[[Any], None]
    ) -> None:
        def end(outcome: Outcome[Any]) -> None:
            if job.cancelled:
                return
            del self._jobs[name]
            if outcome.error:
                self._give_up(name, outcome.error)
            else:
                take(outcome.value)
            self._advance()

        self._jobs[name] = job = self._workers.start(work, end, urgent=True)

    def _give_up(self, name: str, error: str) -> None:
        """Later clicks were meant for the picture that the failed one would have made."""
        self.error = error
        self._unaimed.clear()
        self._cancel("aim")
        if name == "solve" and self.stack:
            del self._clicks[len(self._solved) :]
            self.stack = self.stack._replace(morphs=self.stack.morphs[: len(self._solved)])

    def _cancel(self, *names: str) -> None:
        for name in names:
            if job := self._jobs.pop(name, None):
                job.cancel()


def _as_automatic_as(chosen: Scene, solved: Scene) -> Scene:
    """A solved scene, with its limit and levels fixed only if the user had fixed them."""
    colouring = solved.colouring
    if not chosen.colouring.is_locked:
        colouring = colouring.replace(levels=solved.levels.replace(for_this_view=True))
    return solved.replace(iterations=chosen.iterations and solved.iterations, colouring=colouring)
