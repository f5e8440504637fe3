import numpy as np
import pytest
from PIL import Image

from qtbrot.engine.job import Job
from qtbrot.errors import CancelledError, InputError
from qtbrot.export.picture import render_counts, render_picture
from qtbrot.export.still import saving
from qtbrot.export.still.saving import export_still
from qtbrot.files.flags import SceneFlags
from qtbrot.files.opening import open_file
from qtbrot.scene.grid import Grid

SCENE = SceneFlags(re="-0.5" + "0" * 99 + "1", im="0.3", zoom="2", palette="ember").apply()
LIT = SceneFlags(lighting="1", dither=True).apply(SCENE)
GRID = Grid(150, 70, samples=2)


@pytest.mark.parametrize(("name", "error"), [("a.png", 0), ("a.PPM", 0), ("a.jpg", 3)])
def test_a_file_holds_the_picture(engine, tmp_path, name, error):
    export_still(engine, SCENE, GRID, tmp_path / name, Job())
    with Image.open(tmp_path / name) as image:
        saved = np.asarray(image, float)
    assert saved.std() > 30
    assert np.abs(saved - render_picture(engine, SCENE, GRID, Job())).mean() <= error


def test_a_png_carries_the_scene_as_it_was_set(engine, tmp_path):
    export_still(engine, SCENE, GRID, tmp_path / "a.png", Job())
    assert open_file(tmp_path / "a.png").scene == SCENE


def test_npy_holds_the_count_at_each_pixels_centre(engine, tmp_path):
    def count(c):
        z = 0
        return next((n for n in range(1, 31) if abs(z := z * z + c) > 256), -1)

    export_still(engine, SCENE.replace(iterations=30), GRID, tmp_path / "a.npy", Job())
    expected = [
        [count(-0.5 + 0.3j + complex(column - 74.5, 34.5 - row) / 35) for column in range(150)]
        for row in range(70)
    ]
    assert np.load(tmp_path / "a.npy").tolist() == expected


def test_cancelling_leaves_the_older_file(engine, tmp_path):
    (path := tmp_path / "a.png").write_text("older")
    job = Job(lambda progress: progress.stage == "Saving" and job.cancel())
    with pytest.raises(CancelledError):
        export_still(engine, SCENE, GRID, path, job)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["older"]


@pytest.fixture
def small_bands(monkeypatch):
    """Makes GRID a poster of three bands, with several strips in each."""
    monkeypatch.setattr(saving, "BAND_PIXELS", 150 * 40)
    monkeypatch.setattr(saving, "_STRIP_PIXELS", 150 * 5)


@pytest.mark.usefixtures("small_bands")
@pytest.mark.parametrize("name", ["a.png", "a.ppm"])
@pytest.mark.parametrize("scene", [LIT, SceneFlags(re="0", im="1", zoom="1e40").apply()])
def test_a_poster_has_the_pixels_of_a_render_in_one_piece(engine, tmp_path, name, scene):
    export_still(engine, scene, GRID, tmp_path / name, Job())
    with Image.open(tmp_path / name) as image:
        assert np.array_equal(image, render_picture(engine, scene, GRID, Job()))
    if name == "a.png":
        assert open_file(tmp_path / name).scene == scene


@pytest.mark.usefixtures("small_bands")
def test_a_posters_progress_runs_once_from_start_to_end(engine, tmp_path):
    reports = []
    export_still(engine, SCENE, GRID, tmp_path / "a.npy", Job(reports.append))
    assert np.array_equal(np.load(tmp_path / "a.npy"), render_counts(engine, SCENE, GRID, Job()))
    fractions = [fraction for stage, fraction in reports if stage == "Rendering"]
    assert fractions == sorted(set(fractions))
    assert (fractions[0], fractions[-1]) == (pytest.approx(32 / 70 / 5), 1)


@pytest.mark.usefixtures("small_bands")
def test_a_poster_cancelled_halfway_leaves_nothing(engine, tmp_path):
    job = Job(lambda progress: (progress.fraction or 0) > 0.5 and job.cancel())
    with pytest.raises(CancelledError):
        export_still(engine, SCENE, GRID, tmp_path / "a.png", job)
    assert not list(tmp_path.iterdir())


def test_a_jpeg_too_large_for_memory_is_refused_before_rendering(tmp_path):
    with pytest.raises(InputError, match="at most 100 megapixels"):
        export_still(None, SCENE, Grid(10_001, 10_000), tmp_path / "a.JPG", Job())
