"""`qtbrot minibrot`: the small copy of the set near a view's centre."""

from functools import partial

from qtbrot.cli.options import (
    NO_FLAGS,
    File,
    Flags,
    OptionalOutput,
    OutputText,
    Switch,
    read_project,
    say_notices,
)
from qtbrot.cli.terminal import say, show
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
    """
    scene = read_project(file, flags).scene
    heights = parse_small(radius, "radius")
    check_range(heights, 1e-9, 2, "radius")
    if output:
        check_project(scene, output)
    say_notices(scene)

    # Imported late, so that help and refusals do not wait for numba.
    from qtbrot.cli.running import rendering

    with rendering(None) as (engine, job):
        found = engine.find_minibrot(scene, scene.view.centre, heights, job)
        there = found.halfway(scene) if halfway else found.framed(scene)
        if output:
            for notice in export_project(Project(there), output, partial(engine.resolve, job=job)):
                say(notice)
    exact = {"re": found.nucleus.re, "im": found.nucleus.im, "size": found.size}
    exact["zoom"] = there.view.zoom
    lines = [f"period: {found.period}"]
    lines += [f"{name}: {format_decimal(value)}" for name, value in exact.items()]
    if found.stretch > 1:
        lines.append(f"stretch: {there.view.stretch:.9g}")
        lines.append(f"stretch-angle: {there.view.stretch_angle:.15g}")
    show("".join(f"{line}\n" for line in lines))
