"""The classic join: a dive ends on a minibrot, which turns into the whole set for the next dive."""

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.film.outline_fit import OutlineFit, fit_outlines
from qtbrot.motion.easing import GLIDING, STEADY_EASINGS, end_slopes
from qtbrot.motion.key import CAMERA, CROSS_FADE, DISSOLVE, MAX_SECONDS, TRACKS, Key
from qtbrot.motion.opening import whole_set_view
from qtbrot.motion.speed import at_speed, zoom_move
from qtbrot.motion.timeline import DIVE_SECONDS, MIN_SECONDS, Timeline
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import check_range
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

_SEARCH_RADIUS = 0.25  # In heights of the last key's view. The finder widens it if need be.
_LEAST_LIKENESS = 0.75  # Below this, the fade would show two different shapes.
_FADE_S = 2.0  # The usual length of the cross-fade.
_MOST_FADE_DOUBLINGS = 2.0  # A fast dive fades sooner, or the set would be a speck at the start.


def joined_at_minibrot(
    timeline: Timeline,
    engine: Engine,
    job: Job,
    destination: Scene | None = None,
    seconds: float | None = None,
) -> Timeline:
    """The film, going on from the minibrot at its last key to the whole set.

    That key is reframed, and cross-fades for `seconds` to a new one that shows the whole set. With
    a `destination`, a dive to there follows. The zoom keeps its speed throughout.

    Raises QtbrotError if there is no minibrot that looks like the whole set. Blocks; call it from
    outside the engine's executor.
    """
    index, speed = _last_dive(timeline)
    if seconds is None:
        seconds = min(_FADE_S, _MOST_FADE_DOUBLINGS / speed)
    check_range(seconds, MIN_SECONDS, MAX_SECONDS, "the length of the join in seconds")
    before, last = timeline.route.keys[index:]
    scene = timeline.keyed_at(last.time)
    if destination and destination.formula != scene.formula:
        raise InputError("the next dive must have the same formula as the minibrot that it joins")
    minibrot, fit = _minibrot_in(scene, engine, job)

    home = _home_view(timeline, scene, fit)
    doublings = speed * seconds
    arrival = last.replace(
        scene=minibrot.framed(scene),
        hold=0.0,
        tracks=TRACKS,
        transition=CROSS_FADE,
        follows_dive=False,
        overlap_doublings=doublings,
    )
    view = _turned_least(fit.matching(home.zoomed(2**-doublings)), last.scene.view)
    if view.zoom <= timeline.route.view(index).zoom:
        raise InputError(
            "the minibrot is too near the key before the last to leave room for the join; "
            "dive deeper, or shorten the join"
        )
    changes = {id(last): arrival.replace(scene=arrival.scene.replace(view=view))}
    if before.easing not in STEADY_EASINGS and not end_slopes(before.easing)[1]:
        changes[id(before)] = before.replace(easing=GLIDING)  # It would stop before the join.
    film = timeline.with_keys(changes.get(id(key), key) for key in timeline.keys)

    opening = (destination or scene).for_anywhere().replace(view=home)
    film = film.added(Key(last.time + seconds, opening, transition=DISSOLVE))
    if destination:
        end = destination.replace(view=destination.view.replace(mirror=home.mirror))
        film = film.added(Key(last.time + seconds + DIVE_SECONDS, end, transition=DISSOLVE))
    return at_speed(film, speed, [index, index + 2])


def _last_dive(timeline: Timeline) -> tuple[int, float]:
    """The index of the camera's last move, and its speed in doublings a second."""
    index = len(timeline.tracks[CAMERA]) - 2
    if index < 0 or not (move := zoom_move(timeline, index)):
        raise InputError("to join at a minibrot, the film must end with a dive to one")
    return index, move.speed


def _minibrot_in(scene: Scene, engine: Engine, job: Job) -> tuple[Minibrot, OutlineFit]:
    minibrot = engine.find_minibrot(scene, scene.view.centre, _SEARCH_RADIUS, job)
    if minibrot.period == 1:
        raise InputError("the last key shows the whole set; end the dive on a minibrot")
    fit = fit_outlines(engine, scene.formula, minibrot, job)
    if fit.likeness < _LEAST_LIKENESS:
        raise InputError(
            f"the minibrot at the last key, of period {minibrot.period}, does not look like the "
            f"whole set: their shapes have only {fit.likeness:.0%} in common; try another"
        )
    return minibrot, fit


def _home_view(timeline: Timeline, scene: Scene, fit: OutlineFit) -> View:
    """The whole set in the film's frame.

    If one of the two has to be mirrored it is this, since the dive so far would flip midway.
    """
    aspect = timeline.output.width / timeline.output.height
    home = whole_set_view(scene.formula, scene.formula.home, aspect)
    if fit.is_mirrored(home) != scene.view.mirror:
        return home.replace(mirror=not home.mirror)
    return home


def _turned_least(view: View, like: View) -> View:
    """The same picture, with the angles that are nearest to another view's."""
    turns = round((like.rotate - view.rotate) / 360)
    half_turns = round((like.stretch_angle - view.stretch_angle) / 180)
    return view.replace(
        rotate=view.rotate + 360 * turns, stretch_angle=view.stretch_angle + 180 * half_turns
    )
