"""Whole pictures beside those of Id (Iterated Dynamics), as Markdown tables.

python tests/benchmarks/id_pictures.py ID_SOURCE [NAME ...]

ID_SOURCE is a copy of Id's source. Its tests/images holds the pictures, and the CMakeLists.txt
there has the settings of each. A pixel agrees if it has the same one of the 256 colours. Every
entry is given a palette whose colours all differ, so that no error hides between equal colours.
"""

import re
import shlex
import sys
from pathlib import Path

import numpy as np
from PIL import Image

import qtbrot
from qtbrot.errors import InputError
from qtbrot.files.foreign import fractint
from qtbrot.files.foreign.blocks import blocks
from qtbrot.files.foreign.places import view_from_axes
from qtbrot.files.text import read_foreign_text

AGREEING_SHARE = 0.99  # Of the pixels. Id guesses some, and rounding decides chaotic ones.
ID_DEFAULTS = "inside=0 float=yes formulafile=id.frm"  # From its sstools.ini, until a reset.


def distinct_colours():
    """A path that winds through the RGB cube, so that a blend of two neighbours is near both."""
    rows = np.arange(256) // 16
    columns = np.where(rows % 2, 15 - np.arange(256) % 16, np.arange(256) % 16)
    return np.stack([rows * 17, columns * 17, np.full(256, 128)], axis=1)


def cases(source):
    """Each picture's name and file, its settings, and the text that may hold its formula."""
    images = source / "tests" / "images"
    listing = (images / "CMakeLists.txt").read_text()
    for names in re.findall(r"(?m)^add_fractal_type_image_test\(([^)]*)\)", listing):
        for name in shlex.split(names):
            yield name, images / f"gold-{name}.gif", f"type={name}", ""
    for test in re.findall(r'(?m)^ *add_image_test\(("[^"$]*"(?:"[^"]*"|[^")])*)\)', listing):
        name, *words = shlex.split(test.partition("LABELS")[0])
        settings = " ".join(words[words.index("PARAMETERS") + 1 :])
        text = ""
        if settings.startswith("@"):
            file, _, entry = settings[1:].partition("/")
            text = read_foreign_text(source / "home" / "par" / Path(file).with_suffix(".par"))
            settings = entry_of(text, entry or name)
        yield name, images / f"gold-{name}.gif", settings, text
    for shape in re.findall(r'"(\w+)"', re.search(r"foreach\(bailout(.*)", listing)[1]):
        name = f"bailout-{shape}"
        yield name, images / f"gold-{name}.gif", f"type=mandel bailoutest={shape}", ""
    for path in sorted((images / "pars").glob("*.par")):
        text = read_foreign_text(path)
        yield path.stem, path.with_name(f"gold-{path.stem}.gif"), entry_of(text, path.stem), text


def entry_of(text, name):
    return next(body for each, body in blocks(text) if each.lower() == name.lower())


def with_centres_on_corners(scene, width, height):
    """Id puts the centres of the outermost pixels on the edges of its frame."""
    right, up = scene.view.axes()
    right, up = right * width / (width - 1), up * height / (height - 1)
    return scene.replace(view=view_from_axes(scene.view.centre, scene.view.height, right, up))


def compare(source, picture, settings, text):
    """qtbrot's colour numbers, Id's, and the notices."""
    colours = distinct_colours()
    table = "".join(f"#{bytes(colour.tolist()).hex()}" for colour in colours)
    defaults = "" if "reset" in settings else ID_DEFAULTS
    entry = f"compared {{ {defaults} {settings} colors={table} }}\n{text}"
    contents = fractint.read(entry, "", source / "home" / "par")[0].read()
    theirs = np.asarray(Image.open(picture).convert("P"))
    size = theirs.shape[::-1]
    scene = with_centres_on_corners(contents.over(qtbrot.Scene()).scene, *size)
    row, column = np.moveaxis(np.rint(qtbrot.render(scene, size, samples=1)[..., :2] / 17), -1, 0)
    return row * 16 + np.where(row % 2, 15 - column, column), theirs, contents.notices


def report(title, shares):
    print(f"\n| {title} | Pixels that agree | Notices |\n|---|--:|---|")
    for name, (share, notices) in sorted(shares.items()):
        print(f"| {name} | {share:.2%} | {'; '.join(notices)} |")
    agreeing = sum(share >= AGREEING_SHARE for share, _ in shares.values())
    print(f"\n{agreeing} of {len(shares)} agree in at least {AGREEING_SHARE:.0%} of their pixels.")


def main(source, *names):
    types, others, refused = {}, {}, []
    for name, picture, settings, text in cases(Path(source)):
        if not picture.exists() or (names and name not in names):
            continue
        try:
            ours, theirs, notices = compare(Path(source), picture, settings, text)
        except InputError:
            refused.append(name)
            continue
        is_plain_type = re.fullmatch(r"type=\S+", settings)
        (types if is_plain_type else others)[name] = np.mean(ours == theirs), notices
    report("Type", types)
    report("Other picture", others)
    print(f"\nRefused: {', '.join(refused)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
