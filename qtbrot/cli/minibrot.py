"""`qtbrot minibrot`: the small copy of the set near a view's centre."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from qtbrot.cli.options import NO_FLAGS, OUTPUT, File, Flags, OutputText
from qtbrot.cli.source import read_scene
from qtbrot.errors import InputError
from qtbrot.files.atomic import check_writable
from qtbrot.files.project import SUFFIX, Project, save_project
from qtbrot.scene.numbers import check_range, format_decimal, parse_float


def minibrot(
    file: File = None,
    /,
    *,
    output: Annotated[Path | None, Parameter(alias="-o", group=OUTPUT)] = None,
    radius: OutputText = "0.125",
    halfway: Annotated[bool, Parameter(group=OUTPUT, negative=(), show_default=False)] = False,
    flags: Flags = NO_FLAGS,
) -> None:
    """Find the minibrot near the centre, and print its period, nucleus and size.

    ```
    qtbrot minibrot --re -0.743643887037151 --im 0.131825904205330 --zoom 2e7 -o found.qtbrot
    qtbrot video found.qtbrot -o dive.mp4
    ```

    Args:
        output: A project file to save its view in.
        radius: How far from the centre to look first, in view heights.
        halfway: Zoom only half of the way, where the pattern doubles.
    """
    scene = read_scene(file, flags)
    heights = parse_float(radius, "radius")
    check_range(heights, 1e-9, 2, "radius")
    if output:
        if output.suffix.lower() != SUFFIX:
            raise InputError(f"cannot write {output}: a project's name must end in {SUFFIX}")
        check_writable(output)

    # Imported late, so that help and refusals do not wait for numba.
    from qtbrot.cli.running import rendering

    with rendering(None) as (engine, job):
        found = engine.find_minibrot(scene, scene.view.centre, heights, job)
    there = found.halfway(scene) if halfway else found.framed(scene)
    print(f"period: {found.period}")
    exact = {"re": found.nucleus.re, "im": found.nucleus.im, "size": found.size}
    for name, value in (exact | {"zoom": there.view.zoom}).items():
        print(f"{name}: {format_decimal(value)}")
    if found.stretch > 1:
        print(f"stretch: {there.view.stretch:.9g}\nstretch-angle: {there.view.stretch_angle:.15g}")
    if output:
        save_project(Project(there), output)
