"""Seeded, so that a failure comes back on every run."""

import random
import re
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qtbrot.errors import InputError
from qtbrot.files.formats import formats_for
from qtbrot.files.opening import open_file, text_entries
from qtbrot.files.project import Project, decode_project, encode_project
from qtbrot.files.saving import location_text
from qtbrot.files.text import decode_foreign_text, decode_text
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.formula import ESCAPE_FAMILIES, Formula
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

FILES = sorted(Path(__file__).with_name("samples").iterdir())
NUMBERS = [b"", b"0", b"-1", b"1e308", b"-1e-320", b"1e199999", b"1e-199999", b"nan", b"9" * 400]

coordinates = st.builds(lambda n: Decimal(f"{n}e-90"), st.integers(-(10**91), 10**91))
points = st.builds(Point, coordinates, coordinates)
zooms = st.builds(lambda m, e: Decimal(f"{m}e{e}"), st.integers(1, 10**20), st.integers(-6, 9000))
angles = st.floats(-720, 720)
stops = st.tuples(st.floats(0, 1), st.integers(0, 2**24 - 1).map("#{:06x}".format))
rings = st.lists(stops, min_size=1, max_size=4).map(sorted).map(tuple)
scenes = st.builds(
    Scene,
    st.builds(Formula, st.sampled_from(ESCAPE_FAMILIES), st.integers(2, 16), st.none() | points),
    st.builds(View, points, zooms, angles, st.booleans(), st.floats(1e-6, 1e6), angles),
    st.none() | st.integers(1, 2 * 10**9),
    st.builds(Colouring, st.builds(Palette, st.text(), rings)),
)


@settings(max_examples=50)
@given(scenes)
def test_a_scene_survives_saving_exactly_and_a_place_survives_copying(scene):
    text = encode_project(Project(scene))
    assert decode_project(decode_text(text.encode())).scene == scene
    pasted = text_entries(location_text(scene), "")[0].read().scene
    assert (pasted.formula, pasted.iterations) == (scene.formula, scene.iterations)
    assert (pasted.view.centre, pasted.view.zoom) == (scene.view.centre, scene.view.zoom)
    rounding = 1e-12 * max(map(abs, scene.view.axes()))
    assert pasted.view.axes() == pytest.approx(scene.view.axes(), rel=0, abs=rounding)


def mutated(data, chance):
    for _ in range(chance.randint(1, 3)):
        at, numbers = chance.randint(0, len(data)), list(re.finditer(rb"[\d.]+", data))
        if numbers and chance.random() < 0.6:
            number = chance.choice(numbers)
            data = data[: number.start()] + chance.choice(NUMBERS) + data[number.end() :]
        else:
            noise = bytes(chance.choices(b'\0\xff\n{}[]()<>"=:;,/\\-+', k=chance.randint(0, 2)))
            data = data[:at] + noise + data[at + chance.choice([0, 1, 9, 999]) :]
    return data


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_mutated_file_gives_a_scene_or_a_clear_error(path):
    chance, original, opened = random.Random(path.name), path.read_bytes(), 0
    for _ in range(150):
        data = mutated(original, chance)
        for format in formats_for(path.suffix):
            entries = []
            with suppress(InputError):
                entries = format.read(decode_foreign_text(data), "name")
            for entry in entries:
                with suppress(InputError):
                    opened += isinstance(entry.read().over(Scene()).scene, Scene)
    assert opened


def test_a_mutated_picture_gives_its_own_scene_or_a_clear_error(tmp_path):
    sample = Path(__file__).with_name("version-1") / "picture.png"
    chance, original, scenes = random.Random(1), sample.read_bytes(), set()
    for _ in range(150):
        (path := tmp_path / "a.png").write_bytes(mutated(original, chance))
        with suppress(InputError):
            scenes.add(open_file(path).scene)
    assert scenes == {open_file(sample).scene}
