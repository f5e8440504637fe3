"""Each version-N/ has files of the kinds that users keep, with every field. They never change."""

import json
import shutil
from pathlib import Path

import msgspec
import pytest

from qtbrot import Layer, Project, make_scene
from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.files import document
from qtbrot.files.bookmarks import BookmarkStore
from qtbrot.files.formula_store import FormulaStore
from qtbrot.files.look_store import read_look
from qtbrot.files.opening import file_entries, open_file
from qtbrot.files.palette_store import PaletteStore
from qtbrot.files.project import decode_project, encode_project
from qtbrot.gui.export.orders import recall
from qtbrot.gui.project.drafts import DraftFile
from qtbrot.motion.key import Key
from qtbrot.motion.timeline import Timeline
from qtbrot.paths import formula_folder
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View

FIRST, SECOND, THIRD = (Path(__file__).with_name(f"version-{number}") for number in (1, 2, 3))
LATER_LIGHTS = {
    "gloss": 1.0,
    "brightness": 0.0,
    "light_colour": "#ffffff",
    "second_light": 0.0,
    "second_light_angle": 315.0,
    "second_light_height": 20.0,
    "second_light_colour": "#6fa8ff",
    "lights_newton": True,
}
LATER_CAPTION = {"colour": "#ffffff", "font": "", "backing": "outline", "in_safe_area": False}


def written(path):
    fields = json.loads(path.read_bytes())
    assert f"version-{fields.pop('version')}" == path.parent.name
    assert fields.pop("format").startswith("qtbrot ")
    return fields if path.parent == THIRD else with_later_fields(fields)


def with_later_fields(value):
    """What a later version added, with the values that leave an older picture as it was."""
    if isinstance(value, list):
        return [*map(with_later_fields, value)]
    if not isinstance(value, dict):
        return value
    added = (
        {"plateaus": [], "colour_map": None, "for_this_view": False} if "quantiles" in value else {}
    )
    added |= {"ranges": [], "map_stretch": None} if "quantiles" in value else {}
    added |= {"opacity": 1.0, "interior_opacity": 1.0, "layers": []} if "density" in value else {}
    added |= LATER_LIGHTS if "lighting" in value else {}
    added |= {"pace": 1.0, "opacities": []} if "stops" in value else {}
    added |= {"transition": "cut", "via": [], "follows_dive": False} if "easing" in value else {}
    added |= {"overlap_doublings": None} if "easing" in value else {}
    added |= LATER_CAPTION if "position" in value else {}
    added |= {"cycle_length": None} if "density" in value else {}
    added |= {"colour_by": "count"} if "lighting" in value else {}
    texts = {"steps": [], "start": "", "until": "", "parameters": [], "plane": ""}
    added |= texts if "bailout" in value else {}
    added |= {"draft": None} if value.keys() == {"name", "formula", "view"} else {}
    added |= {"playhead": None} if value.keys() >= {"scene", "timeline"} else {}
    if "keys" in value:
        is_new = not value["keys"]
        added |= {"captions": [], "flow": 0.0, "fixed_colours": is_new, "steady_camera": is_new}
        added |= {"pulses": [], "music": None, "markers": [], "fade_in": 0.0, "fade_out": 0.0}
        added |= {"sound": {"offset": 0.0, "fade_in": 0.0, "fade_out": 0.0}, "endless": False}
    return added | {name: with_later_fields(each) for name, each in value.items()}


def plain(value):
    return json.loads(msgspec.json.encode(value))


@pytest.fixture(params=[FIRST, SECOND], ids=lambda folder: folder.name)
def samples(request):
    return request.param


@pytest.fixture
def project(samples):
    return open_file(samples / "project.qtbrot")


def test_a_project_keeps_every_field_and_gains_none_without_a_new_version(samples, project):
    assert (plain(project), document.VERSION) == (written(samples / "project.qtbrot"), 3)


def test_version_3_keeps_every_field_and_gains_none():
    """Its other files hold nothing new but scenes and timelines, which the project has."""
    assert plain(open_file(THIRD / "project.qtbrot")) == written(THIRD / "project.qtbrot")
    assert plain(read_look(THIRD / "look.qtbrot-look")) == written(THIRD / "look.qtbrot-look")


def test_the_defaults_that_stand_in_for_missing_fields_stay(project):
    palette = project.scene.colouring.palette
    assert project.timeline.keys[0] == Key(0, Scene(colouring=Colouring(palette)))


def test_a_picture_and_a_collection_open(samples, project):
    assert open_file(samples / "picture.png").scene == project.scene
    (entry,) = file_entries(samples / "bookmarks.qtbrots")
    assert (entry.name, entry.tags) == ("<b>x</b>", ("calm", "deep"))
    assert entry.read().scene == project.scene


def test_a_bookmark_loads(samples, tmp_path):
    shutil.copy(samples / "bookmark.json", tmp_path)
    assert plain(BookmarkStore(tmp_path).load()) == [[written(samples / "bookmark.json")], []]


def test_a_palette_loads(samples, tmp_path):
    shutil.copy(samples / "palette.json", tmp_path)
    assert plain([*PaletteStore(tmp_path).load()[0].values()]) == [
        written(samples / "palette.json")
    ]


def test_unsaved_work_is_recovered(samples):
    assert plain(DraftFile(samples / "draft-1.json").read()) == written(samples / "draft-1.json")


def test_an_unfinished_video_is_recalled(samples, data_folder):
    (data_folder / "exports").mkdir(parents=True)
    shutil.copy(samples / "export.json", data_folder / "exports")
    (order,) = recall()
    recalled = {"output": str(order.path), "settings": order.settings, "timeline": order.timeline}
    assert plain(recalled) == written(samples / "export.json")


def test_a_saved_formula_loads():
    formula_folder().mkdir(parents=True)
    shutil.copy(SECOND / "formula.json", formula_folder())
    assert plain(FormulaStore().load()) == [[written(SECOND / "formula.json")], []]


def test_keys_copied_in_an_older_window_are_read():
    timeline = document.decode((SECOND / "keys.json").read_text("utf-8"), "qtbrot keys", Timeline)
    assert plain(timeline) == written(SECOND / "keys.json")


@pytest.mark.parametrize("name", ["smooth", "cruise", "holds", "zoom-out", "far-flight"])
def test_a_stored_timeline_keeps_its_path(name):
    """The views were recorded by version 2. Only another system's rounding may move them."""
    recorded = (SECOND / "paths" / "views.json").read_bytes()
    views = msgspec.json.decode(recorded, type=dict[str, list[tuple[float, View]]])[name]
    timeline = open_file(SECOND / "paths" / f"{name}.qtbrot").timeline
    assert len(views) == 25
    for time, then in views:
        now = timeline.at(time).view
        assert then.locate(now.centre) == pytest.approx((0, 0), abs=1e-9)
        assert float(now.zoom / then.zoom) == pytest.approx(1, rel=1e-12)
        assert (now.rotate, now.stretch, now.stretch_angle, now.mirror) == pytest.approx(
            (then.rotate, then.stretch, then.stretch_angle, then.mirror), rel=1e-12
        )


def hand_written(version, timeline):
    fields = {"format": "qtbrot project", "version": version, "scene": {}, "timeline": timeline}
    return decode_project(json.dumps(fields))


@pytest.mark.parametrize(("version", "is_new"), [(1, False), (2, False), (3, True)])
def test_only_an_older_timeline_with_keys_keeps_the_older_camera_and_colours(version, is_new):
    project = hand_written(version, {"keys": [{"time": 0, "scene": {}}]})
    assert (project.timeline.steady_camera, project.timeline.fixed_colours) == (is_new, is_new)
    assert decode_project(encode_project(project)) == project
    assert project.timeline.removed(0) == Timeline()
    for empty in {}, {"keys": []}:
        assert hand_written(version, empty).timeline == Timeline()


@pytest.mark.parametrize("timeline", [None, [], {"keys": 3}, {"keys": [3]}, {"keys": {"a": 1}}])
def test_a_damaged_older_timeline_is_refused_with_its_place(timeline):
    with pytest.raises(InputError, match=r"\$\.timeline"):
        hand_written(2, timeline)


def test_an_old_file_takes_each_later_step_in_turn_and_keeps_its_digits(monkeypatch):
    digits = "0." + "123456789" * 9
    text = (
        '{"format": "test", "version": 1, '
        f'"view": {{"middle": {{"re": {digits}, "im": 0}}, "zoom": 1e5000}}}}'
    )

    def from_3(fields):
        fields["view"]["centre"] = fields["view"].pop("middle")

    monkeypatch.setitem(document.MIGRATIONS, 3, from_3)
    monkeypatch.setattr(document, "VERSION", 4)
    view = document.decode(text, "test", Scene).view
    assert (str(view.centre.re), view.zoom.adjusted()) == (digits, 5000)


@pytest.mark.parametrize(
    "name", ["project.qtbrot", "bookmark.json", "bookmarks.qtbrots", "draft-1.json", "export.json"]
)
def test_a_migration_reaches_every_scene_and_nothing_else(name):
    """Defaults would hide a scene that was missed, so this looks before decoding."""
    fields = json.loads((FIRST / name).read_bytes())
    fields["stranger"] = {"lighting": 0}
    document.MIGRATIONS[1](fields)
    assert fields.pop("stranger") == {"lighting": 0}
    text = json.dumps(fields)
    assert '"colour_by"' in text
    for old, new in ("lighting", "colour_by"), ("density", "cycle_length"), ("bailout", "plane"):
        assert text.count(f'"{old}"') == text.count(f'"{new}"')


def test_an_older_newton_scene_stays_unlit_until_its_lighting_is_set():
    scene = {"formula": {"name": "newton"}, "colouring": {"effects": {"lighting": 0.5}}}
    text = json.dumps({"format": "qtbrot project", "version": 2, "scene": scene})
    newton = decode_project(text).scene
    assert newton.effects.lighting == 0
    assert make_scene(newton, formula="mandelbrot").effects.lighting == 0.5
    assert make_scene(newton, lighting=0.5).effects.lighting == 0.5


def test_layers_and_their_ranges_are_stored_whole(engine):
    palette = Palette("veil", ((0.0, "#102030"),), opacities=((0.0, 0.25), (0.5, 1.0)))
    layer = Layer("least(|z - p|, 9)", palette, "hue", 0.5, "n > 3", {"p": "1+2i"}, low=0.5)
    project = Project(engine.resolve(make_scene(layers=[layer], opacity=0.5), Job()))
    assert project.scene.levels.ranges
    assert decode_project(encode_project(project)) == project
