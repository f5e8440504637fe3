"""Where a film changes fastest, which is where it would flash. Nothing is rendered."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import pairwise, zip_longest

from qtbrot.engine.job import Job
from qtbrot.export.video.plan import VideoPlan
from qtbrot.motion.pulse_targets import target_of
from qtbrot.motion.signals import added_by
from qtbrot.scene.numbers import log2
from qtbrot.scene.scene import Scene

RUN_SECONDS = 1.5

_FEWEST_KEYS = 3  # In a run. With fewer, the keys cannot send the picture to and fro.
_OTHER_CHANGE = 1e-6  # The score of a change that has no measure, so that it is not passed over.


def busy_runs(plan: VideoPlan, wanted: int, job: Job) -> list[range]:
    """Runs of frame numbers: the busiest for each cause of change, then the next until `wanted`.

    The causes have no common unit, so each has a ranking of its own. A still film has no runs.
    """
    runs = _all_runs(plan)
    rankings = [_ranked(runs, plan, score, job) for score in (_pulses, _keys, _colours, _camera)]
    chosen: list[range] = []
    for rank, of_each_cause in enumerate(zip_longest(*rankings)):
        for run in filter(None, of_each_cause):
            if rank == 0 and run not in chosen:
                chosen.append(run)
            elif len(chosen) >= wanted and rank > 0:
                return chosen
            elif all(abs(run.start - other.start) >= len(run) for other in chosen):
                chosen.append(run)
    return chosen


def _all_runs(plan: VideoPlan) -> list[range]:
    """They overlap so far that any one second lies wholly within one of them."""
    numbers, fps = plan.numbers, plan.settings.fps
    length = min(math.ceil(RUN_SECONDS * fps), len(numbers))
    last = numbers.stop - length
    starts = range(numbers.start, last, max(int((RUN_SECONDS - 1) * fps), 1))
    return [range(start, start + length) for start in (*starts, last)]


def _ranked(
    runs: list[range], plan: VideoPlan, score: Callable[[VideoPlan, range], float], job: Job
) -> list[range]:
    scores = {}
    for run in runs:
        job.check()
        scores[run] = round(score(plan, run), 6)  # So that runs tie where the pace is steady.
    return sorted((run for run in runs if scores[run]), key=scores.__getitem__, reverse=True)


def _pulses(plan: VideoPlan, run: range) -> float:
    """How far they travel, up and down, in units of their usual amounts."""
    timeline, total = plan.timeline, 0.0
    if not timeline.music:
        return 0.0
    for pulse in timeline.pulses:
        added = (
            added_by(pulse, timeline.music, timeline.sound.offset, plan.time_of(frame))
            for frame in run
        )
        travel = sum(abs(second - first) for first, second in pairwise(added))
        total += travel / target_of(pulse.setting).usual_amount
    return total


def _keys(plan: VideoPlan, run: range) -> float:
    first, last = sorted(plan.time_of(frame) for frame in (run[0], run[-1]))
    keys = plan.timeline.keys
    before = bisect_left(keys, first, key=lambda key: key.time)
    count = bisect_right(keys, last, key=lambda key: key.time) - before
    return count if count >= _FEWEST_KEYS else 0


def _colours(plan: VideoPlan, run: range) -> float:
    """Turns of the palette in a frame, and doublings of its density."""
    before, after = _middle_scenes(plan, run)
    first, second = before.colouring, after.colouring
    turns = abs(second.offset - first.offset) + abs(math.log2(second.density / first.density))
    is_other = before.formula != after.formula or (before.view == after.view and first != second)
    return turns + _OTHER_CHANGE * is_other


def _camera(plan: VideoPlan, run: range) -> float:
    """Doublings of zoom in a frame, heights of the picture that it pans, and quarter turns."""
    first, second = (scene.view for scene in _middle_scenes(plan, run))
    pan = min(math.hypot(*second.locate(first.centre)), 1)
    return abs(log2(second.zoom) - log2(first.zoom)) + pan + abs(second.rotate - first.rotate) / 90


def _middle_scenes(plan: VideoPlan, run: range) -> list[Scene]:
    """Those of two frames, without the pulses."""
    timeline, middle = plan.timeline, run[len(run) // 2]
    times = plan.time_of(middle - 1), plan.time_of(middle)
    return [timeline.with_flow(timeline.keyed_at(time), time) for time in times]
