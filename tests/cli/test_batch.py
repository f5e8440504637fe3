"""`qtbrot render` of several files."""

import pytest

import qtbrot
from qtbrot.cli import batch
from qtbrot.cli.main import main
from qtbrot.files.bookmarks import Bookmark
from qtbrot.files.collection import save_collection

PAR = "One { reset type=mandel }\nwhat?/two { reset type=julia }\none { reset type=mandel4 }\n"


@pytest.fixture
def render(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "three.par").write_text(PAR)
    (tmp_path / "place.txt").write_text("re -0.75 im 0.1 zoom 30")

    def render(line):
        before = set(tmp_path.rglob("*.*"))
        status = main(["render", *line.split(), "--size=16x12"])
        made = set(tmp_path.rglob("*.*")) - before
        return status, {path.relative_to(tmp_path).as_posix() for path in made}

    return render


def test_each_entry_of_each_file_gets_a_name_of_its_own(render):
    names = {"out/One.png", "out/what--two.png", "out/one (2).png", "out/place.png"}
    assert render("three.par place.txt -o out --iter 33") == (0, names)
    scene = qtbrot.load("out/what--two.png").scene
    assert scene.formula.julia
    assert scene.iterations == 33


@pytest.mark.parametrize(
    ("output", "names"),
    [
        ("{name}-x.jpg", {"One-x.jpg", "place-x.jpg"}),
        ("a.png", {"a-One.png", "a-place.png"}),
        ("%02d.png", {"01.png", "02.png"}),
    ],
)
def test_the_output_says_how_to_name_them(render, output, names):
    assert render(f"three.par#1 place.txt -o {output}") == (0, names)


def test_a_bad_file_is_named_and_the_rest_are_made(render, capsys):
    assert render("gone.kfr place.txt -o out") == (2, {"out/place.png"})
    said = capsys.readouterr().err
    assert "gone.kfr" in said
    assert "1 of 2" in said


def test_no_input_is_written_over(render):
    render("place.txt -o place.png")
    assert render("place.png -o .") == (0, {"place (2).png"})


def test_a_collection_gives_a_picture_for_each_bookmark(render, tmp_path):
    scenes = {name: qtbrot.make_scene(zoom=zoom) for name, zoom in (("Far", 1), ("Near", 9))}
    save_collection([Bookmark.new(*each) for each in scenes.items()], tmp_path / "mine.qtbrots")
    assert render("mine.qtbrots -o new") == (0, {"new/Far.png", "new/Near.png"})
    assert qtbrot.load("new/Near.png").scene.view.zoom == 9
    assert render("mine.qtbrots -o first.png") == (0, {"first.png"})


def test_entries_of_one_name_are_numbered_without_trying_every_earlier_number(
    tmp_path, monkeypatch
):
    tried, identity = [], batch._identity
    monkeypatch.setattr(batch, "_identity", lambda path: tried.append(path) or identity(path))
    (path := tmp_path / "many.par").write_text("a { reset }\nA { reset }\na (3) { reset }\n" * 100)
    names = [item.output.name for item in batch.items_of([path], tmp_path / "out")]
    assert names[:2] == ["a.png", "A (2).png"]
    assert len({name.lower() for name in names}) == 300
    assert len(tried) < 5 * 300
