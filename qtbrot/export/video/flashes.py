"""Whether a film flashes in a way that can cause seizures, after WCAG 2.3.1.

A flash is a pair of opposing changes of a tenth or more in relative luminance, of which the darker
side is below 0.8. More than three in a second, over a quarter of the picture, earn a warning. Only
the busiest parts of the film are looked at, in tiny frames, so this is no certificate.
"""

import math

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.spaces import from_srgb
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job, Progress, Stage
from qtbrot.export.video.busy_runs import RUN_SECONDS, busy_runs
from qtbrot.export.video.frames import render_frames
from qtbrot.export.video.plan import VideoPlan

_LEAST_CHANGE = 0.1
_BRIGHTEST_DARK = 0.8
_MOST_CHANGES = 6  # In a second: three flashes.
_LEAST_AREA = 0.25
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])  # Of linear red, green and blue.

_CELLS = 7  # Along each side of the picture. Each is judged by its mean luminance.
_PIXELS_IN_A_CELL = 48  # With fewer, the grain of fine detail would pass for flashing.

_PIXELS_FOR_A_FRAME = 60_000  # A tiny frame costs about as much as so many pixels of an export.
_SHARE_OF_THE_EXPORT = 0.02  # What may be spent on more runs than one for each cause.
_MOST_RUNS = 60
_MOST_TIMES_TOLD = 5
_STAGE = "Looking for flashes"


def flash_warning(engine: Engine, plan: VideoPlan, job: Job) -> str | None:
    """A line for the user, with the times. Blocks; call it from outside the engine's executor."""
    fps = plan.settings.fps
    if fps <= _MOST_CHANGES or len(plan.numbers) <= _MOST_CHANGES + 1:
        return None

    def report(progress: Progress) -> None:
        is_long = progress.stage.startswith((Stage.COMPILING, Stage.FITTING))
        job.report(progress.stage if is_long else _STAGE)

    tiny, seconds = _tiny(plan), set()
    for run in busy_runs(plan, _affordable_runs(plan), job):
        frames = render_frames(engine, tiny, run, job.part(report))
        luminances = np.array([_by_cell(from_srgb(frame) @ _LUMINANCE) for frame in frames])
        if (first := first_flashing_frame(luminances, fps)) is not None:
            seconds.add(round(run[first] / fps))
    return _warning(sorted(seconds)) if seconds else None


def first_flashing_frame(luminances: NDArray[np.float64], fps: float) -> int | None:
    """The start of the first second that flashes too much, from luminances by [frame, cell]."""
    changes = np.stack([_opposing_changes(cell.tolist()) for cell in luminances.T], axis=1)
    for first in range(len(changes)):
        counts = changes[first : first + math.ceil(fps)].sum(axis=0)
        if np.mean(counts > _MOST_CHANGES) >= _LEAST_AREA:
            return first
    return None


def _opposing_changes(luminances: list[float]) -> NDArray[np.bool_]:
    """For each frame, whether a rise after a fall, or a fall after a rise, becomes large there."""
    changes = np.zeros(len(luminances), np.bool_)
    darkest = brightest = luminances[0]  # Since the last change.
    last_rose: bool | None = None
    for frame, now in enumerate(luminances):
        darkest, brightest = min(darkest, now), max(brightest, now)
        rises = last_rose is not True and _is_large(darkest, now)
        falls = last_rose is not False and _is_large(now, brightest)
        if rises or falls:
            changes[frame], last_rose = True, rises
            darkest = brightest = now
    return changes


def _is_large(darker: float, brighter: float) -> bool:
    return brighter - darker >= _LEAST_CHANGE and darker < _BRIGHTEST_DARK


def _tiny(plan: VideoPlan) -> VideoPlan:
    """The same frames, in about the same shape, at a whole number of pixels to a cell."""
    shape = plan.settings.width / plan.settings.height
    height = min(max(round(math.sqrt(_PIXELS_IN_A_CELL / shape)), 1), _PIXELS_IN_A_CELL)
    width = round(_PIXELS_IN_A_CELL / height)
    settings = plan.settings.replace(
        width=width * _CELLS, height=height * _CELLS, quality="draft", samples=1, exact=True
    )
    timeline = plan.timeline.replace(captions=())
    return plan._replace(timeline=timeline, settings=settings, bit_depth=8, alpha=False)


def _by_cell(luminance: NDArray[np.float64]) -> NDArray[np.float64]:
    cells = luminance.reshape(_CELLS, len(luminance) // _CELLS, _CELLS, -1)
    return np.asarray(cells.mean(axis=(1, 3)).ravel())


def _affordable_runs(plan: VideoPlan) -> int:
    settings = plan.settings
    export = len(plan.numbers) * settings.width * settings.height
    run = RUN_SECONDS * settings.fps * _PIXELS_FOR_A_FRAME
    return min(int(_SHARE_OF_THE_EXPORT * export / run), _MOST_RUNS)


def _warning(seconds: list[int]) -> str:
    times = ", ".join(f"{each // 60}:{each % 60:02}" for each in seconds[:_MOST_TIMES_TOLD])
    return (
        f"This film flashes more than three times a second at {times}, and perhaps elsewhere. "
        "That can cause seizures in people with photosensitive epilepsy. "
        "Slow or weaken what changes there, or warn your viewers."
    )
