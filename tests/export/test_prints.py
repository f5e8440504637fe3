"""Sizes for printing, and what a picture's file tells a printer."""

from io import BytesIO

import numpy as np
import pytest
from export.clips import END, ffmpeg
from PIL import Image, ImageCms

import qtbrot
from qtbrot.cli.main import main
from qtbrot.export.still import saving, tiff
from qtbrot.export.still.picture_size import PAPERS, PictureSize, parse_picture_size


@pytest.mark.parametrize(
    ("text", "dpi", "pixels"),
    [
        ("A2", 300, (4961, 7016)),
        ("a4", None, (2480, 3508)),
        ("A0-landscape", None, (14043, 9933)),
        ("landscape B5", 254, (2500, 1760)),
        ("A3+ portrait", 100, (1295, 1902)),
        ("Letter", 600, (5100, 6600)),
        ("60x40cm", 254, (6000, 4000)),
        ("29,7 cm \N{MULTIPLICATION SIGN} 21 cm", None, (3508, 2480)),
        ("600X400 mm", 127, (3000, 2000)),
        ('24"x36"', 100, (2400, 3600)),
        ("8.5 x 11 inches, landscape", 100, (1100, 850)),
        ("640x360", 300, (640, 360)),
        ("640pxx360px", None, (640, 360)),
    ],
)
def test_sizes(text, dpi, pixels):
    assert parse_picture_size(text, dpi).pixels == pixels


@pytest.mark.parametrize(
    ("text", "dpi", "reason"),
    [
        ("A11", None, "the papers are"),
        ("10cmx4in", None, "one unit"),
        ("1,000x500mm", None, "a number such as"),
        ("-3x4cm", None, "a number such as"),
        ("0x4cm", None, "less than a pixel"),
        ("A0", 2400, "lower the resolution"),
        ("9" * 400 + "x1cm", None, "lower the resolution"),
        ("A4", 0, "resolution"),
        ("8.5x11", None, "whole"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_sizes(text, dpi, reason):
    with pytest.raises(qtbrot.InputError, match=reason):
        parse_picture_size(text, dpi)


def test_a_paper_is_known_in_any_unit():
    for paper in PAPERS.values():
        size = PictureSize.of_paper(paper, 300, landscape=True)
        assert {size.in_unit(unit).paper for unit in ("mm", "cm", "in")} == {paper}


@pytest.mark.parametrize("output", ["a.png", "a.png 16", "a.jpg", "a.tif", "a.TIFF 16"])
def test_a_file_has_its_resolution_and_is_srgb(tmp_path, output):
    name, _, bits = output.partition(" ")
    flags = ["--size=2x1cm", "--dpi=127", f"--bit-depth={bits or 8}"]
    assert main(["render", *flags, "-o", str(tmp_path / name)]) == 0
    with Image.open(tmp_path / name) as image:
        assert image.size == (100, 50)
        assert tuple(map(float, image.info["dpi"])) == pytest.approx((127, 127), abs=0.02)
        if image.format == "PNG":
            assert image.info["srgb"] == 0
        else:
            assert "sRGB" in ImageCms.getProfileDescription(BytesIO(image.info["icc_profile"]))


@pytest.mark.parametrize(("bits", "opacity"), [(8, 1), (8, 0.5), (16, 1), (16, 0.5)])
def test_a_tiff_made_in_bands_has_the_pixels_of_a_png(tmp_path, monkeypatch, bits, opacity):
    scene, paths = qtbrot.make_scene(END, opacity=opacity), [tmp_path / "a.png", tmp_path / "a.tif"]
    qtbrot.save_image(scene, paths[0], "1x0.7in", dpi=100, bit_depth=bits)
    monkeypatch.setattr(saving, "BAND_PIXELS", 100 * 40)
    monkeypatch.setattr(saving, "_STRIP_PIXELS", 100 * 5)
    assert qtbrot.save_image(scene, paths[1], (100, 70), bit_depth=bits) == []
    raw = ["-f", "rawvideo", "-pix_fmt", "rgba64le" if bits == 16 else "rgba", "-"]
    png, written = (
        np.frombuffer(ffmpeg("-i", each, *raw).stdout, f"<u{bits // 8}") for each in paths
    )
    assert np.array_equal(png, written)
    assert (written[3::4].min() < 2**bits - 1) == (opacity < 1)


@pytest.mark.parametrize(("most_bytes", "start"), [(10**9, b"II*"), (0, b"II+")])
def test_a_tiff_reopens_and_a_huge_one_is_a_bigtiff(tmp_path, monkeypatch, most_bytes, start):
    monkeypatch.setattr(tiff, "_MOST_PLAIN_BYTES", most_bytes)
    palette = END.colouring.palette.replace(name="Mer d'\u00e9t\u00e9 \u6d77")
    scene, path = END.replace(colouring=END.colouring.replace(palette=palette)), tmp_path / "a.tif"
    qtbrot.save_image(scene, path, (8, 8))
    assert path.read_bytes().startswith(start)
    assert qtbrot.load(path).scene == scene


def test_other_tiffs_are_refused_with_the_reason(tmp_path):
    Image.new("RGB", (4, 4)).save(path := tmp_path / "a.tif")
    with pytest.raises(qtbrot.InputError, match="no scene"):
        qtbrot.load(path)
    for broken in b"words", b"II*\0", b"II*\0\xff\xff\xff\x7f", b"II+\0\x08\0\0\0" + b"\xff" * 8:
        path.write_bytes(broken)
        with pytest.raises(qtbrot.InputError, match="damaged"):
            qtbrot.load(path)
