"""Fades of the picture, and the style of captions, from flags to the exported frames."""

import numpy as np
import pytest
from PIL import Image

from qtbrot.cli.main import main

STILL = "--from-zoom 1 --zoom 1 --palette ink --size 90x160 --fps 2 --duration 2.5"


def video(flags, folder):
    return main(["video", *f"{STILL} {flags}".split(), "-o", str(folder / "%d.png")])


def frame(folder, number):
    return np.asarray(Image.open(folder / f"{number}.png").convert("RGB")).astype(int)


def test_the_picture_fades_and_a_red_caption_stays_in_the_safe_area(tmp_path):
    caption = "--caption HHHHHH --caption-colour #ff0000 --caption-backing none"
    assert video(f"--fade-in 1 --fade-out 1 {caption}", tmp_path) == 0
    first, middle, last = (frame(tmp_path, number) for number in (0, 2, 4))
    assert first[..., 1:].max() <= 1
    assert last[..., 1:].max() <= 1 < middle[..., 1].mean()
    rows = np.flatnonzero(first[..., 0].max(axis=1) > 100)
    assert 80 < rows.min() <= rows.max() <= 120


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--fade-in -1", "fade from black"),
        ("--fade-out soon", "fade-out"),
        ("--caption-colour #ff0000", "needs a --caption"),
        ("--caption a --caption-backing halo", "unknown backing"),
        ("--caption a --caption-font missing.ttf", "missing.ttf"),
    ],
)
def test_bad_flags_are_refused(flags, words, tmp_path, capsys):
    assert video(flags, tmp_path) == 2
    assert words in capsys.readouterr().err
