"""Writing a project, its place or its palette, as the file's suffix says. No numba."""

from collections.abc import Callable
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.atomic import check_writable
from qtbrot.files.project import SUFFIX, Project, save_project
from qtbrot.files.saving import WRITERS, export_scene
from qtbrot.scene.scene import Scene

PROJECT_SUFFIXES = (SUFFIX, *WRITERS)


def check_project(scene: Scene, path: Path) -> None:
    """Raise InputError unless `path` can be written, in a format that can hold the scene."""
    suffix = path.suffix.lower()
    if suffix not in PROJECT_SUFFIXES:
        known = ", ".join(PROJECT_SUFFIXES)
        raise InputError(f"cannot write {path}: its name must end in one of {known}")
    if suffix in WRITERS:
        WRITERS[suffix].write(scene)
    check_writable(path)


def export_project(project: Project, path: Path, resolve: Callable[[Scene], Scene]) -> list[str]:
    """Returns notices of what the format leaves out. Any thread may call this.

    `resolve` finds an automatic limit, which a .kfr cannot hold.
    """
    scene, suffix = project.scene, path.suffix.lower()
    check_project(scene, path)
    if suffix == SUFFIX:
        save_project(project, path)
        return []
    if suffix == ".kfr" and scene.iterations is None:
        scene = scene.replace(iterations=resolve(scene).iterations)
    notices: list[str] = []
    export_scene(scene, path, notices.append)
    return notices
