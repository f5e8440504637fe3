"""Remakes the gallery's thumbnails: `python packaging/gallery.py [NAME ...]`, by default all."""

import sys

from PIL import Image

from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.export.picture import render_picture
from qtbrot.files.atomic import replacing
from qtbrot.files.gallery import gallery_entries
from qtbrot.scene.grid import Grid

_GRID = Grid(320, 180, samples=4)
_QUALITY = 85


def main(names: list[str]) -> None:
    known = {gallery_entry.name: gallery_entry for gallery_entry in gallery_entries()}
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"not in the gallery: {', '.join(unknown)}")
    with Engine() as engine:
        for name in names or known:
            picture = render_picture(engine, known[name].project().scene, _GRID, Job())
            with replacing(known[name].thumbnail) as temporary:
                Image.fromarray(picture).save(temporary, quality=_QUALITY, optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])
