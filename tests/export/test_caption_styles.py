"""The colours, fonts, backings and safe area of captions."""

from decimal import Decimal

import numpy as np
import pytest
from export.clips import DIVE, SMALL, decode

from qtbrot import Caption, InputError
from qtbrot.engine.job import Job
from qtbrot.export.captions import captioned, sprites
from qtbrot.export.fonts import find_font, font_families
from qtbrot.export.video.plan import plan_frames
from qtbrot.export.video.saving import export_video
from qtbrot.motion.caption import BACKINGS, POSITIONS, safe_area

GREY = 128


def drawn(caption, width=320, height=180):
    picture = np.full((height, width, 3), GREY, np.uint8)
    return captioned(picture, sprites([caption], 0, Decimal(1), width, height)).astype(int)


def test_an_export_has_the_colour(engine, tmp_path):
    film = DIVE.replace(captions=(Caption("HI", size=50, colour="#ff4010", backing="box"),))
    export_video(engine, film, SMALL, tmp_path / "%d.png", Job())
    clip = decode(tmp_path / "%d.png", 100, 58)[0]
    assert (clip == (255, 64, 16)).all(axis=-1).sum(axis=(1, 2)).min() > 40


def test_backings_contrast_with_the_text():
    darkened = {
        backing: (drawn(Caption("Title", size=20, backing=backing)) < GREY - 40).sum()
        for backing in BACKINGS
    }
    assert 0 == darkened["none"] < darkened["shadow"] != darkened["outline"] < darkened["box"]
    assert drawn(Caption("Title", size=20, colour="#000000", backing="box")).max() > 200


def test_a_font_is_found_by_family_style_or_file():
    assert "Source Sans Pro" in font_families()
    path = str(find_font("source sans pro black").path)
    own, named, black, file = (
        drawn(Caption("Title", size=20, font=font))
        for font in ("", "Source Sans Pro", "Source Sans Pro Black", path)
    )
    assert np.array_equal(own, named)
    assert np.array_equal(black, file)
    assert not np.array_equal(own, black)


def test_a_missing_font_refuses_an_export_but_not_a_preview(tmp_path):
    (tmp_path / "bad.ttf").write_text("not a font")
    for font, reason in {
        "Sorce Sans Pro": "did you mean 'Source Sans Pro'",
        str(tmp_path / "none.ttf"): "no such file",
        str(tmp_path / "bad.ttf"): "not a TrueType",
    }.items():
        caption = Caption("Title", font=font)
        with pytest.raises(InputError, match=reason):
            plan_frames(DIVE.replace(captions=(caption,)), SMALL, ".mp4")
        assert np.array_equal(drawn(caption), drawn(Caption("Title")))


@pytest.mark.parametrize("fields", [{"colour": "red"}, {"backing": "glow"}, {"font": "a\0"}])
def test_bad_fields_are_refused(fields):
    with pytest.raises(InputError):
        Caption("Title", **fields)


@pytest.mark.parametrize("position", POSITIONS)
def test_text_keeps_to_the_safe_area_only_in_a_vertical_film(position):
    caption = Caption("A title that is long enough to wrap", position=position, size=12)
    safe = caption.replace(in_safe_area=True)
    rows, columns = np.nonzero(drawn(safe, 180, 320)[..., 0] > 200)
    left, top, right, bottom = safe_area(180, 320)
    assert left * 180 - 1 <= columns.min() <= columns.max() <= right * 180
    assert top * 320 <= rows.min() <= rows.max() <= bottom * 320
    assert np.array_equal(drawn(safe), drawn(caption))
