import codecs
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from qtbrot.errors import InputError
from qtbrot.files.opening import open_file, open_palette
from qtbrot.files.project import Project, decode_project, encode_project, save_project
from qtbrot.motion.timeline import Timeline
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.palette import Palette, builtin_palette
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

SAMPLE = Path(__file__).with_name("version-1.qtbrot")
TEXT = SAMPLE.read_text(encoding="utf-8")

coordinates = st.decimals(-2, 2, places=80)
scenes = st.builds(
    Scene,
    view=st.builds(
        View,
        st.builds(Point, coordinates, coordinates),
        st.integers(-6, 100_000).map(lambda depth: Decimal(f"1e{depth}")),
        st.floats(-1e9, 1e9),
    ),
    iterations=st.none() | st.integers(1, 2_000_000_000),
    colouring=st.builds(Colouring, st.builds(Palette, st.text(), st.just(((0.1, "#123456"),)))),
)


def test_version_1_opens():
    project = open_file(SAMPLE)
    assert project.scene.view.centre.re == Decimal("-0.743643887037158704752191506114774")
    assert project.scene.view.zoom == Decimal("1e400")
    assert project.scene.colouring.palette.name == "café"
    assert project.timeline.at(1.25).view.rotate == 360


@given(scenes, scenes)
def test_projects_round_trip_exactly(first, second):
    project = Project(first, Timeline.dive(first, second, 0.1))
    assert decode_project(encode_project(project)) == project


def test_thousands_of_digits_are_saved_as_a_string(tmp_path):
    digits = "-0." + "1234567" * 1000
    project = Project(Scene(view=View(Point(Decimal(digits), Decimal(0)), Decimal("1e6990"))))
    save_project(project, path := tmp_path / "deep.qtbrot")
    assert f'"re": "{digits}"' in path.read_text()
    assert open_file(path) == project


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-32"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode() + b"\x1a",
        TEXT.replace('"-0.74', "-0.74").replace('4774"', "4774").encode(),
    ],
    ids=["bom", "utf-16", "unmarked utf-16", "utf-32", "big-endian", "dos", "unquoted number"],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, data):
    (path := tmp_path / "A.QTBROT").write_bytes(data)
    assert open_file(path) == open_file(SAMPLE)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"version": 1', '"version": 4, "lights": []', "newer qtbrot"),
        ("qtbrot project", "something else", "not a qtbrot project"),
        ('"1E+400"', '"NaN"', "zoom must be a finite"),
        ('"power": 3', '"power": 99', r"power must be from 2 to 16.*scene\.formula"),
        ('"iterations"', '"iteratoins"', "unknown field `iteratoins`"),
        ("3000,", "3000", "line 8"),
        ('"time": 0.0', '"time": 9.0', "in order"),
        (TEXT, "", "empty"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_file_is_refused_with_its_name_and_the_reason(tmp_path, old, new, reason):
    (path := tmp_path / "bad.qtbrot").write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=rf"bad\.qtbrot: .*{reason}"):
        open_file(path)


def test_a_legacy_code_page_is_not_guessed(tmp_path):
    (path := tmp_path / "old.qtbrot").write_text(TEXT, encoding="cp1252")
    with pytest.raises(InputError, match="line 8 is not UTF-8"):
        open_file(path)


@given(st.integers(0, len(TEXT)), st.integers(0, 9), st.text('{}[]",:-.e019 nul', max_size=4))
def test_a_mutated_file_gives_a_project_or_a_clear_error(at, cut, inserted):
    try:
        outcome = decode_project(TEXT[:at] + inserted + TEXT[at + cut :])
    except InputError as error:
        outcome = error
    assert isinstance(outcome, InputError) or decode_project(encode_project(outcome)) == outcome


def test_pictures_without_a_scene_are_refused(tmp_path):
    Image.new("RGB", (2, 2)).save(path := tmp_path / "photo.png")
    with pytest.raises(InputError, match="carries no scene"):
        open_file(path)
    path.write_bytes(path.read_bytes()[:20])
    with pytest.raises(InputError, match="damaged"):
        open_file(path)


def test_a_palette_comes_from_a_name_or_a_file():
    assert open_palette("ember") == builtin_palette("ember")
    assert open_palette(SAMPLE).stops == ((0, "#102030"), (0.5, "#ffeedd"))
    with pytest.raises(InputError, match="No such file"):
        open_palette("missing.map")
