from itertools import pairwise

import numpy as np
import pytest
from PIL import Image

from qtbrot.cli.main import main

BRANCH = ["video", "--re=-0.1", "--im=0.96", "--zoom=20", "--endless", "--size=64x36", "--fps=10"]


@pytest.mark.parametrize("more", [[], ["--flow=0.4", "--motion-blur=0.5"]])
def test_the_last_frame_leads_into_the_first_as_any_other_does(tmp_path, more):
    assert main([*BRANCH, "--duration=3", *more, "-o", str(tmp_path / "%03d.png")]) == 0
    frames = [
        np.asarray(Image.open(path).reduce(4), float) for path in sorted(tmp_path.glob("*.png"))
    ]
    *steps, seam = (abs(a - b).mean() for a, b in pairwise([*frames, frames[0]]))
    assert len(frames) == 30
    assert 0.7 < 2 * seam / (steps[0] + steps[-1]) < 1.3
    mirrored = [abs(frames[k] - frames[-k]).mean() for k in range(1, 15)]
    assert np.median(mirrored) > 2 * seam  # It does not play backwards.


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--from-zoom=2"], "--from-zoom would put a seam"),
        (["--easing=smooth"], "--easing would put a seam"),
        (["--duration=0"], "duration"),
        (["--re=2", "--zoom=1e4"], "no spiral or branch point"),
        (["--formula=newton"], "no endless zooms"),
    ],
)
def test_it_says_why_there_is_no_loop(tmp_path, capsys, flags, words):
    names = {flag.split("=")[0] for flag in flags}
    command = [part for part in BRANCH if part.split("=")[0] not in names]
    assert main([*command, *flags, "-o", str(tmp_path / "loop.gif")]) != 0
    assert words in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
