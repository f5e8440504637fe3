"""Dissolves: a move across which something cannot be blended is filmed twice, and the takes mixed.

One take keeps that as it was, and the other has it as it will be. Each is an ordinary timeline.
In a cross-fade, each of the two shots has takes of its own.
"""

from itertools import product
from math import prod
from typing import NamedTuple

from qtbrot.motion.blend import without_switches
from qtbrot.motion.key import CUT, TRACK_FIELDS, Key
from qtbrot.motion.timeline import Moment, Timeline
from qtbrot.motion.tracks import Section

_LONGEST_S = 4.0  # A longer move dissolves only round its middle, where a cut would be.


class Take(NamedTuple):
    moment: Moment
    weight: float


def takes(moment: Moment) -> list[Take]:
    """The pictures that make up a frame. Their weights add up to 1, and none is 0."""
    return [
        Take(take.moment, share * take.weight)
        for shot, share in moment.timeline.shots_at(moment.time)
        for take in _takes_in_shot(Moment(shot, moment.time))
    ]


def _takes_in_shot(moment: Moment) -> list[Take]:
    timeline, time = moment
    if not _dissolving(timeline, time):
        return [Take(moment, 1.0)]
    near, found = timeline.around(time), []
    by_share = _dissolving(near, time)
    for sides in product((False, True), repeat=len(by_share)):
        keys = {id(key): key for key in near.keys}
        for late, parts in zip(sides, by_share.values(), strict=True):
            for field, (_, _, start, end, *_) in parts:
                assert end is not None
                kept, other = (end, start) if late else (start, end)
                keys[id(other)] = _matched(keys[id(other)], kept, field)
        weight = prod(s if late else 1 - s for s, late in zip(by_share, sides, strict=True))
        if weight:
            found.append(Take(Moment(near.with_keys(keys[id(k)] for k in near.keys), time), weight))
    return found


def _dissolving(timeline: Timeline, time: float) -> dict[float, list[tuple[str, Section]]]:
    """The fields that are dissolving at a time, with their sections, by the later take's share."""
    by_share: dict[float, list[tuple[str, Section]]] = {}
    for track, section in timeline.sections(time).items():
        if _dissolves(field := TRACK_FIELDS[track][0], section):
            by_share.setdefault(_share(section, time), []).append((field, section))
    return by_share


def _dissolves(field: str, section: Section) -> bool:
    start, end = section.start, section.end
    if end is None or start.transition == CUT:
        return False
    return _matched(end, start, field) != end


def _matched(key: Key, model: Key, field: str) -> Key:
    """The key, with all that would switch in one field of its scene as the model has it."""
    part = without_switches(getattr(model.scene, field), getattr(key.scene, field))
    return key.replace(scene=key.scene.replace(**{field: part}))


def _share(section: Section, time: float) -> float:
    """That of the later take."""
    haste = max((section.finish - section.begin) / _LONGEST_S, 1)
    return min(max(0.5 + (section.progress_at(time) - 0.5) * haste, 0.0), 1.0)
