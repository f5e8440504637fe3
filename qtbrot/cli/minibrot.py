"""`qtbrot minibrot`: the small copy of the set near a view's centre."""

from functools import partial

from qtbrot.cli.options import (
    NO_FLAGS,
    File,
    Flags,
    OptionalOutput,
    OptionalText,
    OutputText,
    Switch,
    read_project,
    say_notices,
)
from qtbrot.cli.terminal import say, show
from qtbrot.errors import InputError
from qtbrot.export.project import check_project, export_project
from qtbrot.files.project import Project
from qtbrot.scene.numbers import check_range, format_decimal, parse_small


def minibrot(
    file: File = None,
    /,
    *,
    output: OptionalOutput = None,
    radius: OutputText = "0.125",
    halfway: Switch = False,
    share: OptionalText = None,
    upright: Switch = False,
    flags: Flags = NO_FLAGS,
) -> None:
    """Find the minibrot near the centre, and print its period, nucleus and size.

    ```
    qtbrot minibrot --re -0.743643887037151 --im 0.131825904205330 --zoom 2e7 -o found.qtbrot
    qtbrot video found.qtbrot -o dive.mp4
    ```

    Args:
        output: A .qtbrot or .kfr file to save its view in.
        radius: How far from the centre to look first, in view heights.
        halfway: Zoom only half of the way, where the pattern doubles.
        share: Zoom only this share of the way, from 0 to 1. At 0.75 the pattern is fourfold.
        upright: Turn the view so that the minibrot lies as the whole set does.
    """
    scene = read_project(file, flags).scene
    heights = parse_small(radius, "radius")
    check_range(heights, 1e-9, 2, "radius")
    if sum((halfway, share is not None, upright)) > 1:
        raise InputError("give only one of halfway, share and upright")
    way = 0.5 if halfway else parse_small(share or "1", "share")
    check_range(way, 0, 1, "share")
    if output:
        check_project(scene, output)
    say_notices(scene)

    # Imported late, so that help and refusals do not wait for numba.
    from qtbrot.cli.running import rendering
    from qtbrot.film.upright import framed_upright

    with rendering(None) as (engine, job):
        found = engine.find_minibrot(scene, scene.view.centre, heights, job)
        there = framed_upright(engine, found, scene, job) if upright else found.part_way(scene, way)
        if output:
            for notice in export_project(Project(there), output, partial(engine.resolve, job=job)):
                say(notice)
    exact = {"re": found.nucleus.re, "im": found.nucleus.im, "size": found.size}
    exact["zoom"] = there.view.zoom
    lines = [f"period: {found.period}"]
    lines += [f"{name}: {format_decimal(value)}" for name, value in exact.items()]
    if upright:
        lines.append(f"rotate: {there.view.rotate:.9g}")
    if found.stretch > 1:
        lines.append(f"stretch: {there.view.stretch:.9g}")
        lines.append(f"stretch-angle: {there.view.stretch_angle:.15g}")
    show("".join(f"{line}\n" for line in lines))
