"""A name in the source has one meaning, so that a search finds one thing."""

import ast
from collections import defaultdict
from pathlib import Path

import qtbrot


def test_no_two_classes_have_the_same_name():
    package, places = Path(qtbrot.__file__).parent, defaultdict(list)
    for path in package.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                places[node.name.lstrip("_")].append(path.relative_to(package).as_posix())
    assert len(places) > 100
    assert {name: paths for name, paths in places.items() if len(paths) > 1} == {}
