"""The moves in which a Julia constant travels, and changes to their paths."""

from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from qtbrot.engine.job import Job
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.timeline.keys import KeyEditor
from qtbrot.gui.wording import counted, sentence
from qtbrot.gui.work.workers import Outcome, Workers
from qtbrot.motion.key import FORMULA, MAX_VIA
from qtbrot.scene.view import Point

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine

Vias = dict[int, tuple[Point, ...]]
"""For the indexes of keys, the points that the constant passes on leaving each."""


class JuliaPath(NamedTuple):
    """The index of the key that it leaves, and its points from that key's constant to the next.

    It is `highlighted` if it touches a selected key, or if no key is selected.
    """

    leaving: int
    points: tuple[Point, ...]
    highlighted: bool


class JuliaPaths:
    def __init__(self, keys: KeyEditor, workers: Workers, announce: Callable[[str], None]) -> None:
        self.keys, self._workers, self._announce = keys, workers, announce
        self._job = Job()

    def constants(self) -> dict[int, Point]:
        """Those of the keys that have one, by index."""
        return {
            index: key.scene.formula.julia
            for index, key in enumerate(self.keys.timeline.keys)
            if FORMULA in key.tracks and key.scene.formula.julia
        }

    def all(self) -> list[JuliaPath]:
        keys, constants, parts = (
            self.keys.timeline.keys,
            self.constants(),
            self.keys.selection.parts,
        )
        on_track = [index for index, key in enumerate(keys) if FORMULA in key.tracks]
        return [
            JuliaPath(
                a, (constants[a], *keys[a].via, constants[b]), not parts or a in parts or b in parts
            )
            for a, b in pairwise(on_track)
            if a in constants and b in constants and (constants[a] != constants[b] or keys[a].via)
        ]

    def move_constant(self, index: int, to: Point, gesture: Gesture) -> None:
        key = self.keys.timeline.keys[index]
        scene = key.scene.replace(formula=key.scene.formula.replace(julia=to))
        self.keys.revise("Move Julia Constant", {index: key.replace(scene=scene)}, gesture)

    def bend(self, vias: Vias, title: str = "Bend Path", gesture: Gesture | None = None) -> bool:
        """Says whether that changed anything."""
        keys = self.keys.timeline.keys
        revised = {index: keys[index].replace(via=via[:MAX_VIA]) for index, via in vias.items()}
        return self.keys.revise(title, revised, gesture)

    def straighten(self) -> None:
        vias: Vias = {path.leaving: () for path in self.all() if path.highlighted}
        if self.bend(vias, "Straighten Path"):
            self._announce(f"Straightened {counted(len(vias), 'path')}.")

    def hug_edge(self) -> None:
        """The way is found in the background, and used if the keys are still the same."""
        keys, paths = self.keys.timeline.keys, [path for path in self.all() if path.highlighted]

        def find(engine: "Engine", job: Job) -> Vias:
            from qtbrot.engine.edge_path import edge_path  # Imports numba.

            return {
                index: edge_path(engine, keys[index].scene.formula, points[0], points[-1], job)
                for index, points, _ in paths
            }

        def end(outcome: Outcome[Vias]) -> None:
            if outcome.error:
                self.keys.refused.emit(sentence(outcome.error))
            elif not outcome.value or keys != self.keys.timeline.keys:
                return
            elif self.bend(outcome.value, "Hug the Edge"):
                self._announce(f"Bent {counted(len(paths), 'path')} to follow the set's edge.")
            else:
                self.keys.refused.emit("No way is nearer to the set's edge than this one.")

        self._job.cancel()
        self._job = self._workers.start(find, end, urgent=True)
