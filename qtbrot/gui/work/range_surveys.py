"""The ranges of layers' colourings, each surveyed once at a place whatever stack it is in."""

from cachetools import LRUCache

from qtbrot.colour.layer_ranges import keyed_measures, ranges_for
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.gui.work.shared_channels import bare, in_both_regions, on_both_sides
from qtbrot.scene.colouring import LayerRange, Levels
from qtbrot.scene.layer import Measure
from qtbrot.scene.scene import Scene

_MAX_CACHED = 512  # Ranges. The tallest stack has 64.


class RangeSurveys:
    """One job thread at a time may call."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._ranges = LRUCache[tuple[Scene, Measure, bool], LayerRange](_MAX_CACHED)

    def known(self, scene: Scene) -> tuple[LayerRange, ...] | None:
        """A scene's ranges on both sides, unless any is still to be surveyed."""
        place, ranges = bare(scene), []
        for key, measure in keyed_measures(in_both_regions(scene)):
            if (found := self._ranges.get((place, measure, key.inside))) is None:
                return None
            ranges.append(found._replace(key=key))
        return tuple(ranges)

    def of(self, scene: Scene, limit: int | None, job: Job) -> tuple[LayerRange, ...]:
        """As `known`, after a survey at an iteration limit if one is needed."""
        if (ranges := self.known(scene)) is not None:
            return ranges
        place, measured = bare(scene), on_both_sides(scene)
        # With a limit and any levels given, the engine surveys only the layers.
        colouring = measured.colouring.replace(levels=Levels(0.0, 1.0))
        surveyed = self._engine.resolve(
            measured.replace(iterations=limit, colouring=colouring), job
        )
        wanted = in_both_regions(scene)
        fitted = {each.key: each for each in ranges_for(wanted, surveyed)}
        return tuple(
            self._ranges.setdefault((place, measure, key.inside), fitted[key])._replace(key=key)
            for key, measure in keyed_measures(wanted)
        )
