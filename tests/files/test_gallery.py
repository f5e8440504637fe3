from decimal import Decimal

import numpy as np
from PIL import Image

from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.files.gallery import gallery_entries
from qtbrot.paths import resource
from qtbrot.scene.formula import FAMILIES
from qtbrot.scene.grid import Grid


def test_the_gallery_covers_every_formula_and_depth():
    projects = [gallery_entry.project() for gallery_entry in gallery_entries()]
    places = [project.scene for project in projects if not project.timeline.keys]
    assert len(places) >= 20
    assert len(projects) - len(places) == 7
    assert {scene.formula.name for scene in places} == set(FAMILIES)
    assert any(scene.formula.julia for scene in places)
    assert sum(bool(scene.colouring.layers) for scene in places) >= 8
    assert max(scene.view.zoom for scene in places) > Decimal("1e1000")
    assert sum(path.stat().st_size for path in resource("gallery").iterdir()) < 1_400_000


def test_thumbnails_show_their_places(engine):
    for gallery_entry in gallery_entries():
        drawn = render_picture(
            engine, gallery_entry.project().scene, Grid(64, 36, samples=2), Job()
        )
        with Image.open(gallery_entry.thumbnail) as shipped:
            expected = np.asarray(shipped.resize((16, 9), Image.Resampling.BOX), int)
        got = np.asarray(Image.fromarray(drawn).reduce(4), int)
        assert abs(got - expected).mean() < 12, gallery_entry.name
