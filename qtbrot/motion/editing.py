"""Changes to several keys at once. `chosen` holds their indexes; every chosen key is made anew."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from qtbrot.errors import InputError
from qtbrot.motion.blend import blend
from qtbrot.motion.julia_path import passed
from qtbrot.motion.key import CAMERA, FORMULA, MAX_SECONDS, Key
from qtbrot.motion.speed import even_speed, zoom_moves
from qtbrot.motion.timeline import DIVE_SECONDS, Timeline
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula
from qtbrot.scene.layer import Layer
from qtbrot.scene.measures import check_layers
from qtbrot.scene.numbers import log2
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value
from qtbrot.scene.view import View

Chosen = Collection[int]
V = TypeVar("V", bound=Value)
_Layers = tuple[Layer, ...]
_Parameters = tuple[Parameter, ...]
_LayerIdentity = tuple[str, int]
"""A layer's text, and how many beneath it have the same."""

_SAME_TIME_S = 1e-6  # Keys this close are at one time, whatever rounding did.
_DOUBLINGS_PER_S = 1.5  # The speed of zoom from which a new move gets its length.
_SHORTEST_MOVE_S = 3  # For a new move, so that a short one is not abrupt.
_SHORTEST_MORPH_S = 10  # For one that changes the formula, where the whole picture moves.


def rewritten(timeline: Timeline, chosen: Chosen, change: Callable[[Key], list[Key]]) -> Timeline:
    """With each chosen key replaced by any number of others."""
    picked = set(chosen)
    groups = (change(key) if index in picked else [key] for index, key in enumerate(timeline.keys))
    return timeline.with_keys(key for group in groups for key in group)


def extent(timeline: Timeline, chosen: Chosen) -> tuple[float, float]:
    """The times of the first and the last chosen key."""
    return timeline.keys[min(chosen)].time, timeline.keys[max(chosen)].time


def shifted(timeline: Timeline, chosen: Chosen, seconds: float) -> Timeline:
    """Moved together, as far as there is room."""
    first, last = extent(timeline, chosen)
    seconds = min(max(seconds, -first), MAX_SECONDS - last)
    return rewritten(timeline, chosen, lambda key: [at_time(timeline, key, key.time + seconds)])


def stretched(
    timeline: Timeline, chosen: Chosen, pivot: float, factor: float, *, snap: bool
) -> Timeline:
    """Spread out from a time, or drawn in towards it, holds and all."""

    def stretch(key: Key) -> list[Key]:
        time = pivot + (key.time - pivot) * factor
        key = key.replace(hold=min(key.hold * factor, MAX_SECONDS))
        return [at_time(timeline, key, timeline.output.snapped(time) if snap else time)]

    return rewritten(timeline, chosen, stretch)


def separated(timeline: Timeline, chosen: Chosen) -> Timeline:
    """With one key for each track of a chosen key, so that they can be timed apart."""
    return rewritten(timeline, chosen, lambda key: [key.replace(tracks=(t,)) for t in key.tracks])


def isolated(
    timeline: Timeline, parts: Mapping[int, tuple[str, ...]]
) -> tuple[Timeline, list[int]]:
    """With the named tracks of some keys as keys of their own, and the indexes of those."""
    keys, chosen = list[Key](), []
    for index, key in enumerate(timeline.keys):
        if index in parts and (rest := tuple(t for t in key.tracks if t not in parts[index])):
            keys.append(key.replace(tracks=rest))
            key = key.replace(tracks=parts[index])
        if index in parts:
            chosen.append(len(keys))
        keys.append(key)
    return timeline.with_keys(keys), chosen


def inserted(timeline: Timeline, key: Key) -> Timeline:
    """With a new key. A Julia path that it interrupts is shared between the two moves."""
    if not (timeline.keys and FORMULA in key.tracks):
        return pasted(timeline, [key], key.time)
    camera, section = (timeline.section(track, key.time) for track in (CAMERA, FORMULA))
    start, end = section.start, section.end
    if end and (a := start.scene.formula.julia) and (b := end.scene.formula.julia) and start.via:
        in_step = section.follows(camera)
        progress = camera.move_at(key.time)[1] if in_step else section.julia_progress_at(key.time)
        count = passed(a, start.via, b, progress)
        key, shorter = key.replace(via=start.via[count:]), start.replace(via=start.via[:count])
        timeline = timeline.with_keys(shorter if each is start else each for each in timeline.keys)
    return pasted(timeline, [key], key.time)


def carried(before: V, after: V, onto: V) -> V:
    """A scene, or a part of one, with just those settings that differ between two others."""
    if isinstance(before, Formula) and isinstance(after, Formula) and before.name != after.name:
        return after  # Another family has other settings.
    changes: dict[str, object] = {}
    for name in after.__struct_fields__:
        old, new, own = (getattr(each, name) for each in (before, after, onto))
        if old == new:
            continue
        if isinstance(new, Colouring | Effects | Formula | View):
            changes[name] = carried(old, new, own)
        elif isinstance(after, Colouring) and name == "layers":
            changes[name] = _carried_layers(old, new, own)
        elif name == "parameters" and (isinstance(after, Layer) or _named_alike(old, new, own)):
            changes[name] = _carried_parameters(old, new, own)
        else:
            changes[name] = new
    return onto.replace(**changes)


def _carried_layers(before: _Layers, after: _Layers, onto: _Layers) -> _Layers:
    """A stack with the same layers changed, removed, moved and added. Its others stay as they are.

    If it cannot take the changes, as when they would pass a limit, it gives way to `after`.
    """
    if onto == before:
        return after
    old, new, own = map(_by_identity, (before, after, onto))
    if len(old) == len(new):  # A layer that has only been given another text is still that layer.
        pairs = zip(old, new, strict=True)
        new = {(a if a not in new and b not in old else b): new[b] for a, b in pairs}
    try:
        for identity in old.keys() & new.keys() & own.keys():
            own[identity] = carried(old[identity], new[identity], own[identity])
        own |= {identity: layer for identity, layer in new.items() if identity not in old}
        order = _carried_order(list(old), list(new), list(_by_identity(onto)))
        layers = tuple(own[identity] for identity in order)
        check_layers(layers)
    except InputError:
        return after
    return layers


def _carried_order(
    before: list[_LayerIdentity], after: list[_LayerIdentity], onto: list[_LayerIdentity]
) -> list[_LayerIdentity]:
    order = [each for each in onto if each in after or each not in before]
    if [each for each in before if each in after] != [each for each in after if each in before]:
        moved = iter([each for each in after if each in order])
        order = [next(moved) if each in after else each for each in order]
    for place, added in enumerate(after):
        if added not in before and added not in order:
            above = (order.index(each) for each in after[place + 1 :] if each in order)
            order.insert(next(above, len(order)), added)
    return order


def _by_identity(layers: _Layers) -> dict[_LayerIdentity, Layer]:
    texts = [layer.text for layer in layers]
    return {(layer.text, texts[:k].count(layer.text)): layer for k, layer in enumerate(layers)}


def _named_alike(*groups: _Parameters) -> bool:
    return len({tuple(each.name for each in group) for group in groups}) == 1


def _carried_parameters(before: _Parameters, after: _Parameters, onto: _Parameters) -> _Parameters:
    removed = {each.name for each in before} - {each.name for each in after}
    values = {each.name: each for each in onto if each.name not in removed}
    values |= {each.name: each for each in after if each not in before}
    return tuple(values.values())


def pasted(timeline: Timeline, keys: Sequence[Key], time: float) -> Timeline:
    """With keys that start at a time. They take the place of any at their times on their tracks."""
    new = [at_time(timeline, key, time + key.time - keys[0].time) for key in keys]
    taken = {(round(key.time / _SAME_TIME_S), track) for key in new for track in key.tracks}

    def remains(key: Key) -> Iterable[Key]:
        free = tuple(t for t in key.tracks if (round(key.time / _SAME_TIME_S), t) not in taken)
        if free:
            yield key if free == key.tracks else key.replace(tracks=free)

    return timeline.with_keys([*(left for key in timeline.keys for left in remains(key)), *new])


def evened(timeline: Timeline, chosen: Chosen) -> Timeline:
    """With the camera's keys from the first chosen to the last retimed to zoom at one speed.

    The ends stay. So do the lengths of holds, cuts and moves that only turn.
    """
    places = [i for i in range(min(chosen), max(chosen) + 1) if CAMERA in timeline.keys[i].tracks]
    if len(places) < 2:
        return timeline
    first = timeline.route.index_of(timeline.keys[places[0]])
    moves = zoom_moves(timeline, range(first, first + len(places) - 1))
    if not moves:
        return timeline
    speed, keys, delay = even_speed(moves.values()), list(timeline.keys), 0.0
    for index, place in enumerate(places[1:-1], first):
        if move := moves.get(index):
            delay += move.seconds_at(speed) - move.seconds
        moved = at_time(timeline, keys[place], keys[place].time + delay)
        # Rounding must not carry a key past the last one, when the two make a cut.
        keys[place] = moved.replace(time=min(moved.time, keys[places[-1]].time))
    return timeline.with_keys(keys)


def at_time(timeline: Timeline, key: Key, time: float) -> Key:
    """Sums of frames pick up rounding, which must not leave a key a hair off its frame."""
    frame = timeline.output.snapped(time)
    time = frame if abs(frame - time) < _SAME_TIME_S else time
    return key.replace(time=min(max(time, 0.0), MAX_SECONDS))


def with_dive_followed(timeline: Timeline, key: Key, follows: bool) -> Key:
    """One of a timeline's keys, following the dive or pinned where the dive had it."""
    scene = key.scene if follows else timeline.scene_of(key)
    return key.replace(scene=scene, follows_dive=follows)


def suited_dive_s(start: Scene, end: Scene) -> float:
    """A length that suits the depth of a dive that is a whole film."""
    return max(travel_s(start, end), DIVE_SECONDS)


def travel_s(start: Scene, end: Scene) -> float:
    """Whole seconds in which a move between two scenes is comfortable to watch."""
    half_way = blend(start, end, 0.5)  # Far-apart views fly out and back in.
    first, middle, last = (log2(scene.view.zoom) for scene in (start, half_way, end))
    doublings = abs(middle - first) + abs(last - middle)
    constants = start.formula.julia, end.formula.julia
    morphs = all(constants) and constants[0] != constants[1]
    least = _SHORTEST_MORPH_S if morphs else _SHORTEST_MOVE_S
    return float(min(max(round(doublings / _DOUBLINGS_PER_S), least), MAX_SECONDS))
