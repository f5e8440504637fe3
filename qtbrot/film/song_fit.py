"""Retiming a film's dives to its music, and to how much there is to see at each depth."""

import math
from itertools import pairwise

import numpy as np

from qtbrot.engine import survey
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.errors import InputError
from qtbrot.motion.key import CAMERA, Key
from qtbrot.motion.music import frame_hearing, nearest_time
from qtbrot.motion.speed import retimed, zoom_moves
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.scene import Scene

_PIECE_DOUBLINGS = 5  # A dive is cut into pieces of at least this much zoom, each with one speed.
_MOST_PIECES = 40  # In a film. More keys than this would be hard to edit.
_FULLY_RICH = 0.5  # The share of its samples that are detail, in a picture as rich as any.
_MOST_LINGERING = 3.0  # How many times as long a rich piece takes as a bare one.
_SHORTEST_PIECE_S = 0.1
_SNAP_SHARE = 0.25  # Of a piece's length. Its end may move this far to lie on a bar.


def fitted_to_song(
    timeline: Timeline, engine: Engine, job: Job, longest_s: float = math.inf
) -> Timeline:
    """With its zooms retimed so that the camera lands on the last bar, and rests until the end.

    It hurries where the picture is bare and lingers where it is rich or a shot opens, by new keys
    that follow the dive.

    Holds, cuts and moves that only turn keep their lengths. The film ends with the song, or after
    `longest_s` if that is sooner. If it fades to black, the camera lands before the fade begins.
    Call it from outside the engine's executor.
    """
    if not timeline.music:
        raise InputError("choose a soundtrack first")
    end = min(timeline.music.seconds - timeline.sound.offset, longest_s)
    end = frame_hearing(end, timeline.output.fps) / timeline.output.fps
    timeline = _in_pieces(timeline.replace(steady_camera=True))
    cameras = timeline.route.keys
    moves = zoom_moves(timeline, range(len(cameras)))
    if not moves:
        raise InputError("there is no zoom to fit to the music")
    lit_until = end - timeline.fade_out
    landing = max((bar for bar in timeline.bars if bar <= lit_until), default=lit_until)
    seconds = landing - (cameras[-1].time - sum(move.seconds for move in moves.values()))
    if seconds < len(moves) * _SHORTEST_PIECE_S:
        raise InputError("the music is too short for this film")
    richness = []
    for done, index in enumerate(moves):
        job.report("Looking along the dive", done / len(moves))
        if index == 0 or cameras[index - 1].ends_shot:
            richness.append(1.0)  # The whole set has little detail, but must be seen.
        else:
            scene = _halfway(timeline, index)
            richness.append(_richness(scene, timeline, index, engine, job.part()))
    # Neighbours are mixed in, so that the speed does not lurch.
    smoothed = np.convolve(np.pad(richness, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    shares = np.array([move.doublings for move in moves.values()]) * _MOST_LINGERING**smoothed
    lengths = dict(zip(moves, (shares * (seconds / shares.sum())).tolist(), strict=True))
    fitted = retimed(timeline, _onto_bars(retimed(timeline, lengths), lengths))
    last = fitted.route.keys[-1]
    place = next(index for index, key in enumerate(fitted.keys) if key is last)
    return fitted.changed(place, last.replace(hold=max(end - last.time, 0.0)))


def _in_pieces(timeline: Timeline) -> Timeline:
    """With keys that follow each long dive, at even steps of its zoom."""
    route, added = timeline.route, []
    moves = zoom_moves(timeline, range(len(route.keys)))
    step = max(_PIECE_DOUBLINGS, sum(move.doublings for move in moves.values()) / _MOST_PIECES)
    for index, move in moves.items():
        start, path, pieces = (
            route.keys[index],
            route.path(index),
            math.floor(move.doublings / step),
        )
        for number in range(1, pieces if path.dive else 0):
            share = number / pieces
            time = start.departure + share * move.seconds
            scene = timeline.keyed_at(time).replace(view=path.view_at(share, share))
            added.append(Key(time, scene, start.easing, tracks=(CAMERA,), follows_dive=True))
    return timeline.with_keys([*timeline.keys, *added])


def _halfway(timeline: Timeline, index: int) -> Scene:
    route = timeline.route
    scene = timeline.keyed_at(route.keys[index].departure + route.seconds(index) / 2)
    return scene.unmeasured().replace(view=route.path(index).view_at(0.5, 0.5))


def _richness(scene: Scene, timeline: Timeline, index: int, engine: Engine, job: Job) -> float:
    """From 0 to 1, by the share of a coarse picture in which the count leaps between samples."""
    path = timeline.route.path(index)
    anchors = tuple(sorted((path.end, path.start), key=lambda view: view.zoom, reverse=True))
    field = engine.compute(scene, survey.GRID, job, RenderOptions.for_frame(anchors))
    counts = np.where(field.counts[0] < 0, -1.0, field.counts[0] + field.fractions[0].astype(float))
    leaps = np.maximum(abs(np.diff(counts, axis=0))[:, 1:], abs(np.diff(counts, axis=1))[1:])
    return min(float(np.mean(leaps > 1)) / _FULLY_RICH, 1.0)


def _onto_bars(timeline: Timeline, lengths: dict[int, float]) -> dict[int, float]:
    """The lengths, changed so that each zoom begins on a bar wherever one is near.

    So the speed changes on a bar, and a cut or a cross-fade to the next dive ends on one.
    """
    bars, snapped = timeline.bars, dict(lengths)
    for index, following in pairwise(lengths if bars else ()):
        time = timeline.route.keys[following].time
        shift = nearest_time(bars, time) - time
        if abs(shift) < _SNAP_SHARE * min(lengths[index], lengths[following]):
            snapped[index] += shift
            snapped[following] -= shift
    return snapped
