"""How the flags that subcommands share look on the command line.

Numbers arrive as text, so that every front end reads them by the same rules.
"""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Annotated

from cyclopts import Group, Parameter

from qtbrot.cli.terminal import say
from qtbrot.files.flags import SceneFlags
from qtbrot.files.opening import open_file, open_palette
from qtbrot.files.project import Project
from qtbrot.scene.advice import advice_on
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene

OUTPUT = Group("Output", sort_key=1)
MOTION = Group("Motion", sort_key=2)
MUSIC = Group("Music", sort_key=3)
_SCENE = Group("Scene", sort_key=4)
_VALUE = Parameter(group=OUTPUT, allow_leading_hyphen=True)

SPREAD = Parameter(name="*", allow_leading_hyphen=True, negative_iterable=())
"""Makes each field of a dataclass a flag, whose value may be negative in any spelling."""

NO_FLAGS = SceneFlags()

File = Annotated[Path | None, Parameter(help="A project or place. FILE#NAME picks an entry.")]
Output = Annotated[Path, _VALUE, Parameter(alias="-o")]
OptionalOutput = Annotated[Path | None, _VALUE, Parameter(alias="-o")]
OutputText = Annotated[str, _VALUE]
OptionalText = Annotated[str | None, _VALUE]
Switch = Annotated[bool, Parameter(group=OUTPUT, negative=(), show_default=False)]
Threads = Annotated[
    OptionalText, Parameter(help="Threads to render on; by default one for each core.")
]
Flags = Annotated[SceneFlags, SPREAD, Parameter(group=_SCENE)]


def read_project(file: Path | None, flags: SceneFlags) -> Project:
    """The flags change its scene, and leave its timeline alone."""
    if file is None:
        return Project(flags.apply(None, palette_finder()))
    project = open_file(file, say)
    return project.replace(scene=flags.apply(project.scene, palette_finder()))


def say_notices(scene: Scene) -> None:
    """Tell of whatever will keep the picture from being what the user expects."""
    for notice in filter(None, [*advice_on(scene), scene.precision_notice]):
        say(notice)


def palette_finder() -> Callable[[str], Palette]:
    """It reads and reports each file once, however many keys ask for it."""
    return cache(partial(open_palette, tell=say))
