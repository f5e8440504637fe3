"""version-1/ has a file of each kind that users keep, with every field. They must never change."""

import json
import shutil
from pathlib import Path

import msgspec
import pytest

from qtbrot.files import document
from qtbrot.files.bookmarks import BookmarkStore
from qtbrot.files.opening import file_entries, open_file
from qtbrot.files.palette_store import PaletteStore
from qtbrot.gui.export.orders import recall
from qtbrot.gui.project.drafts import DraftFile
from qtbrot.motion.key import Key
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.scene import Scene

FIRST = Path(__file__).with_name("version-1")


def written(name):
    fields = json.loads((FIRST / name).read_bytes())
    assert (fields.pop("version"), fields.pop("format")[:7]) == (1, "qtbrot ")
    return with_later_fields(fields)


def with_later_fields(value):
    """What a later version added, with the values that leave an older picture as it was."""
    if isinstance(value, list):
        return [*map(with_later_fields, value)]
    if not isinstance(value, dict):
        return value
    added = {"plateaus": []} if "quantiles" in value else {}
    added |= {"transition": "cut", "via": []} if "easing" in value else {}
    added |= {"cycle_length": None} if "density" in value else {}
    added |= {"colour_by": "count"} if "lighting" in value else {}
    texts = {"steps": [], "start": "", "until": "", "parameters": [], "plane": ""}
    added |= texts if "bailout" in value else {}
    added |= {"captions": []} if "keys" in value else {}
    return {name: with_later_fields(each) for name, each in value.items()} | added


def plain(value):
    return json.loads(msgspec.json.encode(value))


@pytest.fixture
def project():
    return open_file(FIRST / "project.qtbrot")


def test_a_project_keeps_every_field_and_gains_none_without_a_new_version(project):
    assert (plain(project), document.VERSION) == (written("project.qtbrot"), 2)


def test_the_defaults_that_stand_in_for_missing_fields_stay(project):
    palette = project.scene.colouring.palette
    assert project.timeline.keys[0] == Key(0, Scene(colouring=Colouring(palette)))


def test_a_picture_and_a_collection_open(project):
    assert open_file(FIRST / "picture.png").scene == project.scene
    (entry,) = file_entries(FIRST / "bookmarks.qtbrots")
    assert (entry.name, entry.tags) == ("<b>x</b>", ("calm", "deep"))
    assert entry.read().scene == project.scene


def test_a_bookmark_loads(tmp_path):
    shutil.copy(FIRST / "bookmark.json", tmp_path)
    assert plain(BookmarkStore(tmp_path).load()) == [[written("bookmark.json")], []]


def test_a_palette_loads(tmp_path):
    shutil.copy(FIRST / "palette.json", tmp_path)
    assert plain([*PaletteStore(tmp_path).load()[0].values()]) == [written("palette.json")]


def test_unsaved_work_is_recovered():
    assert plain(DraftFile(FIRST / "draft-1.json").read()) == written("draft-1.json")


def test_an_unfinished_video_is_recalled(data_folder):
    (data_folder / "exports").mkdir(parents=True)
    shutil.copy(FIRST / "export.json", data_folder / "exports")
    (order,) = recall()
    recalled = {"output": str(order.path), "settings": order.settings, "timeline": order.timeline}
    assert plain(recalled) == written("export.json")


def test_an_old_file_takes_each_later_step_in_turn_and_keeps_its_digits(monkeypatch):
    digits = "0." + "123456789" * 9
    text = (
        '{"format": "test", "version": 1, '
        f'"view": {{"middle": {{"re": {digits}, "im": 0}}, "zoom": 1e5000}}}}'
    )

    def from_2(fields):
        fields["view"]["centre"] = fields["view"].pop("middle")

    monkeypatch.setitem(document.MIGRATIONS, 2, from_2)
    monkeypatch.setattr(document, "VERSION", 3)
    view = document.decode(text, "test", Scene).view
    assert (str(view.centre.re), view.zoom.adjusted()) == (digits, 5000)
