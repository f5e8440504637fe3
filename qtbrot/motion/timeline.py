"""Keys in time order, and the scene at any time."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import msgspec

from qtbrot.errors import InputError
from qtbrot.motion.black_fade import BlackFade, dimmed
from qtbrot.motion.caption import Caption
from qtbrot.motion.easing import smoothstep
from qtbrot.motion.gliding_numbers import with_gliding_numbers
from qtbrot.motion.key import CAMERA, FORMULA, MAX_SECONDS, TRACKS, Key
from qtbrot.motion.move import Move
from qtbrot.motion.music import Music, SoundPlacement
from qtbrot.motion.output import Output
from qtbrot.motion.pulse import MAX_PULSES, Pulse
from qtbrot.motion.pulse_targets import target_of
from qtbrot.motion.route import Route
from qtbrot.motion.shot_keys import ShotChange, ShotCutter, black_fades, shot_changes
from qtbrot.motion.tracks import Passage, Section, under_way
from qtbrot.scene.numbers import check_range
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

MAX_KEYS = 10_000  # In one timeline. It bounds the size of a file and the time of an edit.
MAX_CAPTIONS = 1000  # In one timeline. Each frame looks through them all.
MIN_SECONDS = 0.001  # The shortest film: one frame at the highest rate.
DIVE_SECONDS = 10.0  # The length of a dive for which none is given.
MAX_FLOW = 100  # Palette cycles a second, in either direction. No frame rate shows more.

_SAME_OFFSET = 1e-6  # Palette cycles. Offsets that differ by less give the same colours.
_MAX_OFFSET = 1e6  # The most palette cycles that a Colouring takes as its offset.


class Timeline(Value, frozen=True, dict=True):
    """An animation that starts at time 0. Any thread may call any method.

    A hold that reaches its track's next key ends there with a cut, as do two keys at one time.

    `flow` turns the palette by so many cycles a second, on top of what the keys say. With
    `fixed_colours` one map from count to colour serves the whole film; without, colours are fitted
    to each frame. `steady_camera` centres a dive's target early and zooms at a steady speed, and
    lets the numbers of the colours and the formula glide through their keys.
    Timelines from files before version 3 have neither, so that they play as they did.

    `pulses` move some numbers with the `music`, which was found in the soundtrack, and do nothing
    without it. `sound` places that in the film. `markers` are times that the user has noted.

    The picture comes from black in its first `fade_in` seconds, and goes to black in its last
    `fade_out`. Keys that end a shot cut the film into `shots`. Where two of those are mixed,
    whatever is asked about a time is answered for the one that shows more.

    An `endless` film ends at another place that looks the same as its start, so it can loop.
    """

    keys: tuple[Key, ...] = ()
    output: Output = Output()
    captions: tuple[Caption, ...] = ()
    flow: float = 0.0
    fixed_colours: bool = True
    steady_camera: bool = True
    pulses: tuple[Pulse, ...] = ()
    music: Music | None = None
    sound: SoundPlacement = SoundPlacement()
    markers: tuple[float, ...] = ()
    fade_in: float = 0.0
    fade_out: float = 0.0
    endless: bool = False

    def __post_init__(self) -> None:
        check_range(len(self.keys), 0, MAX_KEYS, "the number of keys")
        check_range(len(self.captions), 0, MAX_CAPTIONS, "the number of captions")
        check_range(self.flow, -MAX_FLOW, MAX_FLOW, "the flow in palette cycles a second")
        check_range(len(self.pulses), 0, MAX_PULSES, "the number of pulses")
        check_range(len(self.markers), 0, MAX_KEYS, "the number of markers")
        check_range(self.fade_in, 0, MAX_SECONDS, "the fade from black in seconds")
        check_range(self.fade_out, 0, MAX_SECONDS, "the fade to black in seconds")
        for marker in self.markers:
            check_range(marker, 0, MAX_SECONDS, "a marker's time in seconds")
        if any(first.time > second.time for first, second in pairwise(self.keys)):
            raise InputError("a timeline's keys must be in order of time")

    @classmethod
    def dive(cls, start: Scene, end: Scene, duration: float, easing: str = "smooth") -> Self:
        """One move that lasts `duration` seconds."""
        _check_duration(duration)
        return cls((Key(0.0, start, easing), Key(duration, end, easing)))

    @classmethod
    def dive_to(cls, end: Scene, duration: float, easing: str = "smooth") -> Self:
        """A dive from the same centre and angle at zoom 1, with colours that suit each depth."""
        view = end.view.replace(zoom=Decimal(1))
        colouring = end.colouring.refitted().replace(offset=end.colouring.offset)
        start = end.replace(view=view, colouring=colouring)
        return cls.dive(start, end, duration, easing)

    @property
    def is_outdated(self) -> bool:
        """Whether it has the camera and the colours of a file from before version 3."""
        return not (self.steady_camera or self.fixed_colours)

    def steadied(self) -> Self:
        """With the steady camera and fixed colours, as a new timeline has."""
        return self.replace(steady_camera=True, fixed_colours=True)

    def without_output(self) -> Self:
        """For an export, whose own settings replace `output`. Every other field stays."""
        return self.replace(output=Output())

    @cached_property
    def tracks(self) -> dict[str, tuple[Key, ...]]:
        """Each track's keys. One that has none of its own stays as the very first key has it."""
        return {
            track: tuple(key for key in self.keys if track in key.tracks) or self.keys[:1]
            for track in TRACKS
        }

    @cached_property
    def route(self) -> Route:
        """The way of the steady camera through the camera's keys."""
        return Route(self.tracks[CAMERA])

    @cached_property
    def shots(self) -> tuple["Timeline", ...]:
        """Each has one camera, and the film's times. A film of one shot with no fade is its own."""
        if not (self.keys and (self._changes or self.fade_in or self.fade_out)):
            return (self,)
        fields = msgspec.structs.asdict(self.replace(fade_in=0.0, fade_out=0.0))
        fades = BlackFade(0, self.fade_in), BlackFade(self.duration, self.duration - self.fade_out)
        cutter, shots = ShotCutter(self.keys), []
        for number, (opening, closing) in enumerate(pairwise([None, *self._changes, None])):
            if self._changes:
                fields["keys"] = tuple(cutter.keys_between(opening, closing))
            shot = Shot(
                **fields,
                number=number,
                lead_in_finish=opening.overlap.finish if opening else None,
                fades=(*fades, *black_fades(opening, closing)),
            )
            shots.append(shot)
        return tuple(shots)

    @cached_property
    def _changes(self) -> list[ShotChange]:
        if not any(key.ends_shot for key in self.keys):
            return []
        return shot_changes(self.route, self.steady_camera)

    def shots_at(self, time: float) -> list[tuple["Timeline", float]]:
        """The one or two that show at a time, in order, each with its share of the picture."""
        begun = bisect_right(self._changes, time, key=lambda change: change.overlap.begin)
        if not begun or time >= (change := self._changes[begun - 1]).overlap.finish:
            return [(self.shots[begun], 1.0)]
        overlap = change.overlap
        if change.is_through_black:
            share = float(time >= overlap.middle)
        else:
            share = smoothstep((time - overlap.begin) / (overlap.finish - overlap.begin))
        both = (self.shots[begun - 1], 1 - share), (self.shots[begun], share)
        return [(shot, weight) for shot, weight in both if weight]

    def shot_at(self, time: float) -> "Timeline":
        """The one that shows most at a time."""
        return self.shots[bisect_right(self._changes, time, key=lambda each: each.overlap.middle)]

    def shot_of(self, take: "Moment") -> "Timeline":
        """The whole of the shot that a take of this film belongs to."""
        if isinstance(take.timeline, Shot) and self._changes:
            return self.shots[take.timeline.number]
        return self.shot_at(take.time)

    @property
    def duration(self) -> float:
        """Seconds until the last hold on any track ends."""
        return max(keys[-1].departure for keys in self.tracks.values()) if self.keys else 0.0

    @property
    def closed(self) -> bool:
        """Whether it ends on the picture that it starts with."""
        if not self.keys:
            return False
        if self.fade_in or self.fade_out:
            return bool(self.fade_in and self.fade_out)
        if self.endless:
            return abs(math.remainder(self.flow * self.duration, 1)) < _SAME_OFFSET
        first = self.keyed_at(-1)  # Before any cut at time 0.
        return _unwound(first) == _unwound(self.at(self.duration))

    def at(self, time: float) -> Scene:
        """The scene at a time. Before a track's first key and after its last, it is theirs."""
        scene, shot = self.undimmed_at(time), self.shot_at(time)
        return dimmed(scene, shot.fades, time) if isinstance(shot, Shot) else scene

    def undimmed_at(self, time: float) -> Scene:
        """The scene at a time, without any fade from or to black."""
        return self.with_pulses(self.with_flow(self.keyed_at(time), time), time)

    def keyed_at(self, time: float) -> Scene:
        """The scene that the keys alone give at a time, without the flow, pulses or fades."""
        camera, colour, formula = self.sections(time).values()
        move, progress = under_way(camera, colour, formula, time)
        scene = move.at(progress)
        if self.steady_camera and (gliding := colour.gliding_at(time)):
            return scene.replace(colouring=with_gliding_numbers(scene.colouring, gliding))
        return scene

    def with_flow(self, scene: Scene, time: float) -> Scene:
        """A scene with its palette turned as far as the flow has turned it by a time."""
        if not self.flow:
            return scene
        offset = scene.colouring.offset + self.flow * time
        if abs(offset) > _MAX_OFFSET:
            offset %= 1  # Whole cycles make no difference to the picture.
        return scene.replace(colouring=scene.colouring.replace(offset=offset))

    def with_pulses(self, scene: Scene, time: float) -> Scene:
        """A scene with what the pulses add to it at a time."""
        if not (self.pulses and self.music):
            return scene
        from qtbrot.motion.signals import added_by  # It needs numpy, as few timelines do.

        # They are summed first, since each setting is then held within its range.
        amounts: dict[str, float] = defaultdict(float)
        for pulse in self.pulses:
            amounts[pulse.setting] += added_by(pulse, self.music, self.sound.offset, time)
        for setting, amount in amounts.items():
            scene = target_of(setting).add(scene, amount)
        return scene

    def pulses_any(self, *settings: str) -> bool:
        """Whether the music moves any of some settings."""
        return bool(self.music) and any(pulse.setting in settings for pulse in self.pulses)

    @property
    def beats(self) -> list[float]:
        """The times of the music's beats in the film, from its start on."""
        return self._in_film(self.music.beats if self.music else ())

    @property
    def bars(self) -> list[float]:
        """The same for the beats that begin bars."""
        return self._in_film(self.music.bars if self.music else ())

    def _in_film(self, times: Iterable[float]) -> list[float]:
        return [time - self.sound.offset for time in times if time >= self.sound.offset]

    def move_at(self, time: float) -> tuple[Move | Passage, float]:
        """What is under way at a time, and its progress from 0 to 1. It has only the keys."""
        camera, colour, formula = self.sections(time).values()
        return under_way(camera, colour, formula, time)

    def sections(self, time: float) -> dict[str, Section]:
        """What each track is doing at a time."""
        return {track: self.section(track, time) for track in TRACKS}

    def section(self, track: str, time: float) -> Section:
        if not self.keys:
            raise InputError("the timeline has no keys")
        if self._changes:
            return self.shot_at(time).section(track, time)
        if track == CAMERA and self.steady_camera:
            return Section.on_route(self.route, time)
        if track == FORMULA and self.steady_camera:
            return Section.of_gliding_formula(self.tracks[track], time)
        return Section.around(self.tracks[track], time)

    def scene_of(self, key: Key) -> Scene:
        """The scene of one of its keys, moved to where the camera is if it follows the dive."""
        if not (key.follows_dive and self.steady_camera and CAMERA in key.tracks):
            return key.scene
        return key.scene.replace(view=self.route.view(self.route.index_of(key)))

    def around(self, time: float) -> "Timeline":
        """Only the keys that bear on the scene at a time, each on the tracks where it does."""
        if (shot := self.shot_at(time)) is not self:
            return shot.around(time)
        near = {track: section.keys for track, section in self.sections(time).items()}
        if self.steady_camera:
            near[CAMERA] = self.route.keys_near(self.route.index_at(time))
        # A key that is wanted only for its colour must not give the camera another target.
        wanted: dict[int, tuple[str, ...]] = defaultdict(tuple)
        for track in TRACKS:
            for index in {index for key in near[track] for index in self._indexes_of(key)}:
                wanted[index] += (track,)
        keys = (self.keys[index].replace(tracks=wanted[index]) for index in sorted(wanted))
        return self.replace(keys=tuple(keys), output=Output(), captions=(), markers=())

    def _indexes_of(self, key: Key) -> list[int]:
        first = bisect_left(self.keys, key.time, key=lambda each: each.time)
        last = bisect_right(self.keys, key.time, key=lambda each: each.time)
        return [index for index in range(first, last) if self.keys[index] is key]

    def added(self, key: Key) -> Self:
        """With one more key, which goes after any others at its time."""
        return self.with_keys((*self.keys, key))

    def removed(self, index: int) -> Self:
        keys = list(self.keys)
        del keys[index]
        return self.with_keys(keys)

    def changed(self, index: int, key: Key) -> Self:
        """With a key replaced. It moves to another index if its new time asks for that."""
        keys = list(self.keys)
        keys[index] = key
        return self.with_keys(keys)

    def lasting(self, duration: float) -> Self:
        """Played faster or slower so that it takes `duration` seconds."""
        _check_duration(duration)
        if not (before := self.duration):
            raise InputError("the timeline has no length to stretch")

        def scaled(seconds: float) -> float:
            return min(seconds / before * duration, MAX_SECONDS)

        captions = (
            each.replace(
                time=scaled(each.time),
                seconds=each.seconds and scaled(each.seconds),
                fade=scaled(each.fade),
            )
            for each in self.captions
        )
        keys = (key.replace(time=scaled(key.time), hold=scaled(key.hold)) for key in self.keys)
        return self.with_keys(keys).replace(
            captions=tuple(captions), fade_in=scaled(self.fade_in), fade_out=scaled(self.fade_out)
        )

    def with_keys(self, keys: Iterable[Key]) -> Self:
        """With other keys, in any order. With none, the next film starts from the defaults."""
        ordered = tuple(sorted(keys, key=lambda key: key.time))
        if not ordered:
            return self.replace(
                keys=(), flow=0.0, fixed_colours=True, steady_camera=True, endless=False
            )
        edited = self.replace(keys=ordered)
        if self.endless and edited._end_places != self._end_places:
            return edited.replace(endless=False)
        return edited

    @property
    def _end_places(self) -> list[tuple[object, object]]:
        """The view and the formula with which it starts, and with which it ends."""
        views, formulas = self.tracks[CAMERA], self.tracks[FORMULA]
        return [(views[end].scene.view, formulas[end].scene.formula) for end in (0, -1)]


class Shot(Timeline, frozen=True, dict=True):
    """A part of a film that has one camera. It is worked out from the film, and never stored.

    Its keys include a lead-in, which is over at `lead_in_finish`, and a tail. Its `fades` hold the
    film's own times, so that they stay right when it is cut down to the keys around one.
    """

    number: int = 0
    lead_in_finish: float | None = None
    fades: tuple[BlackFade, ...] = ()

    @cached_property
    def route(self) -> Route:
        return Route(self.tracks[CAMERA], self.lead_in_finish)


def _unwound(scene: Scene) -> Scene:
    """Without whole turns of the view or of the palette, or the rounding that adding one leaves."""
    return scene.replace(
        view=scene.view.replace(rotate=round(scene.view.rotate % 360, 6) % 360),
        colouring=scene.colouring.replace(offset=round(scene.colouring.offset % 1, 9) % 1),
    )


def _check_duration(duration: float) -> None:
    check_range(duration, MIN_SECONDS, MAX_SECONDS, "the duration in seconds")


class Moment(NamedTuple):
    """A time on a timeline."""

    timeline: Timeline
    time: float
