"""All that a user should be told about a scene's typed formula before waiting for its picture."""

from collections.abc import Iterable

from qtbrot.scene.scene import Scene


def advice_on(*scenes: Scene) -> list[str]:
    """A line for each unlikely piece of text, or else one for a picture that will be flat."""
    # Of scenes that differ only in their numbers, as a film's keys do, the last stands for all.
    distinct = {scene.formula.source: scene for scene in scenes if scene.formula.is_typed}
    return list(dict.fromkeys(line for scene in distinct.values() for line in _lines(scene)))


def _lines(scene: Scene) -> Iterable[str]:
    # Few launches need the parser.
    from qtbrot.language.warnings import warnings_of
    from qtbrot.scene.flatness import flatness

    if warnings := warnings_of(scene.formula.source):
        return map(str, warnings)
    flat = flatness(scene.formula, scene.view)
    return [flat.reason] if flat else []
