"""Turning a view until its minibrot lies as the whole set does."""

import math

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.film.outline_fit import fit_outlines
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.scene import Scene


def framed_upright(engine: Engine, minibrot: Minibrot, start: Scene, job: Job) -> Scene:
    """As `Minibrot.framed`, with the least turn that stands it upright.

    Folds leave no angle to compute, so there the whole set's outline is fitted to the minibrot's.
    Blocks; call it from outside the engine's executor.
    """
    scene = minibrot.framed(start)
    view = scene.view
    if scene.formula.is_analytic:
        symmetry = 360 / max(round(minibrot.power) - 1, 1)
        turn = math.remainder(minibrot.angle - view.rotate, symmetry)
        return scene.replace(view=view.rotated(round(turn, 2)))
    fitted = fit_outlines(engine, scene.formula, minibrot, job).matching(scene.formula.home)
    turn = math.remainder(fitted.rotate - view.rotate, 360)
    return scene.replace(view=fitted.replace(rotate=view.rotate + turn))
