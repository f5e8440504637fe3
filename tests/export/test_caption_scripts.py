"""Captions in other scripts than Latin, with fonts that the tests make."""

from decimal import Decimal
from itertools import groupby

import numpy as np
import pytest
from export.block_fonts import only_fonts_in, write_font
from export.clips import DIVE, SMALL
from PIL import Image, ImageDraw

from qtbrot import Caption, InputError
from qtbrot.export.captions import captioned, missing_letters, sprites
from qtbrot.export.fonts import find_font
from qtbrot.export.text.carrying import fonts_of, with_fonts
from qtbrot.export.text.fallback import fonts_for
from qtbrot.export.text.typesetters import typesetter_for
from qtbrot.export.text.wrapping import wrapped
from qtbrot.export.video.plan import plan_frames
from qtbrot.export.video.segments import keeping_segments

ALEF, BET, BEH, KA, VOWEL_I = "\u05d0\u05d1\u0628\u0915\u093f"
SEA, DEEP, FULL_STOP, GRIN, STAR = "\u6d77\u6df1\u3002\U0001f600\U0001f31f"
JOINING = """
languagesystem arab dflt;
feature init { sub u0628 by first; } init;
feature medi { sub u0628 by middle; } medi;
feature fina { sub u0628 by last; } fina;
"""


@pytest.fixture
def installed(tmp_path):
    (folder := tmp_path / "fonts").mkdir()
    write_font(folder / "Blocks.ttf", {"a": 1, "1": 2, "2": 3, "(": 4, ")": 5, "!": 6})
    write_font(folder / "Hebrew.ttf", {ALEF: 7, BET: 8})
    write_font(folder / "Arabic.ttf", {BEH: 2, "first": 3, "middle": 4, "last": 5}, JOINING)
    write_font(folder / "Devanagari.ttf", {KA: 3, VOWEL_I: 6})
    write_font(folder / "A little Han.ttf", {SEA: 9, GRIN: 9})
    write_font(folder / "Han.ttf", {SEA: 4, DEEP: 5, FULL_STOP: 1})
    write_font(folder / "Layers.ttf", {GRIN: 8}, layered=GRIN)
    write_font(folder / "Bitmaps.ttf", {STAR: 8}, bitmap=STAR)
    (folder / "Damaged.ttf").write_text("not a font")
    with only_fonts_in(folder):
        yield folder


def drawn(caption):
    return captioned(np.zeros((100, 400, 3), np.uint8), sprites([caption], 0, Decimal(1), 400, 100))


def ink(text, font=""):
    return (
        drawn(Caption(text, size=50, font=font, position="top-left", backing="none"))[..., 0] > 127
    )


@pytest.mark.parametrize(
    ("text", "heights"),
    [
        (ALEF + BET, [8, 7]),
        (f"a{ALEF}12{BET}a", [1, 8, 2, 3, 7, 1]),
        (f"{ALEF}a(a)!", [6, 1, 4, 1, 5, 7]),  # A pair of brackets goes one way.
        (BEH, [2]),
        (BEH * 3, [5, 4, 3]),
        (f"{BEH}\u200c{BEH}", [2, 2]),
        (KA + VOWEL_I, [6, 3]),
        (f"a{SEA}{DEEP}", [1, 4, 5]),
    ],
    ids=ascii,
)
def test_glyphs_have_the_right_forms_and_order(installed, text, heights):
    tenths = np.rint(ink(text, "Blocks").sum(axis=0) / 5)
    assert [height for height, _ in groupby(tenths) if height] == heights


def test_an_accent_sits_on_its_letter(installed):
    assert np.array_equal(ink("e\u0301"), ink("\u00e9"))
    bare, accented = np.nonzero(ink("x")), np.nonzero(ink("x\u0302"))  # No one character is that.
    assert accented[0].min() < bare[0].min() - 5
    assert accented[1].max() <= bare[1].max() + 1


def test_latin_is_drawn_as_pillow_draws_it(installed):
    image = Image.new("L", (400, 100))
    ImageDraw.Draw(image).text((5, 35), "Z\u00fcrich 1.5", 255, find_font("").sized(50), "lm")
    assert np.array_equal(ink("Z\u00fcrich 1.5"), np.asarray(image) > 127)


@pytest.mark.parametrize(("emoji", "colour"), [(GRIN, (0, 255, 0)), (STAR, (255, 0, 0))], ids=ascii)
def test_an_emoji_keeps_its_colours(installed, emoji, colour):
    picture = drawn(Caption(f"H{emoji}", size=50, colour="#0000ff"))
    for expected in colour, (0, 0, 255):
        assert (picture == expected).all(axis=-1).sum() > 200


def test_an_outline_surrounds_shaped_letters(installed):
    (sprite,) = sprites([Caption(SEA, size=50)], 0, Decimal(1), 400, 400)
    white, dark = np.nonzero(sprite.colours[..., 0] > 127), np.nonzero(sprite.cover > 190)
    for inner, outer in zip(white, dark, strict=True):
        assert (inner.min() - outer.min(), outer.max() - inner.max()) == pytest.approx(
            (9, 9), abs=1
        )


def test_ideographs_break_anywhere_but_before_a_full_stop(installed):
    text = f"a {SEA * 3}{DEEP * 3}{FULL_STOP}"
    typesetter = typesetter_for(text, fonts_for(Caption(text)), 10)
    lines = [line.text for line in wrapped(text, typesetter, 19)]
    assert lines == [f"a {SEA * 2}", SEA + DEEP * 2, DEEP + FULL_STOP]
    lines = [line.text for line in wrapped(SEA * 3 + FULL_STOP, typesetter, 19)]
    assert lines == [SEA * 2, SEA + FULL_STOP]


def test_only_what_no_font_has_is_named(installed):
    assert missing_letters([Caption(f"a\u0301 {SEA}{ALEF}\u200d\n\u0e01 {GRIN}\ufe0f")]) == "\u0e01"


def test_a_folder_shuts_out_the_installed_fonts(installed, tmp_path):
    (folder := tmp_path / "own").mkdir()
    caption = Caption(SEA + ALEF, font=str(folder))
    with pytest.raises(InputError, match="no font in it"):
        missing_letters([caption])
    write_font(folder / "1.ttf", {SEA: 1})
    assert missing_letters([caption]) == ALEF


def test_carried_captions_are_the_same_among_other_fonts(installed, tmp_path):
    captions = Caption(f"A{SEA}{BEH * 2}{GRIN}\u0e01", size=50), Caption("Plain", size=50)
    film = DIVE.replace(captions=captions)
    here, sent = [drawn(each) for each in captions], fonts_of(film)
    (others := tmp_path / "others").mkdir()
    write_font(others / "Other.ttf", {SEA: 2, BEH: 9, "\u0e01": 5})
    with only_fonts_in(others):
        there = [drawn(each) for each in with_fonts(film, sent, tmp_path).captions]
        assert not np.array_equal(drawn(captions[0]), here[0])
    assert np.array_equal(here, there)


def test_segments_in_another_font_are_not_resumed(installed, tmp_path):
    def folder_for(text):
        plan = plan_frames(DIVE.replace(captions=(Caption(text),)), SMALL, ".mp4")
        with keeping_segments(plan, tmp_path / "a.mp4") as folder:
            return folder

    latin, han = folder_for("a"), folder_for(DEEP)
    (installed / "Han.ttf").unlink()
    write_font(installed / "New Han.ttf", {DEEP: 2})
    with only_fonts_in(installed):
        assert folder_for("a") == latin
        assert folder_for(DEEP) != han
