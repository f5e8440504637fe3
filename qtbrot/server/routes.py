"""What each address draws. A route refuses bad parameters at once, and returns the work to do."""

import re
from collections.abc import Callable, Collection
from dataclasses import fields
from typing import NamedTuple
from urllib.parse import parse_qsl

from qtbrot.colour.maker import WEB_FINISH
from qtbrot.engine.engine import Engine, core_count
from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.export.maker.rendering import render_maker
from qtbrot.export.maker.settings import JPEG_QUALITY, PARAMETERS, MakerSettings
from qtbrot.export.picture import render_picture
from qtbrot.export.settings import (
    DEFAULT_JPEG_QUALITY,
    DEFAULT_STILL,
    still_has_alpha,
    still_notices,
)
from qtbrot.export.still.image_format import ImageFormat
from qtbrot.files.flags import REPEATED, SceneFlags, is_step, parse_size
from qtbrot.files.look_store import look_by_name
from qtbrot.files.palettes.named import palette_named
from qtbrot.files.setting_flags import dashed
from qtbrot.scene.advice import advice_on
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import parse_switch, parse_whole, shorten
from qtbrot.server.gallery import name_for
from qtbrot.server.limits import Limits

_SCENE_FLAGS = {dashed(field.name): field.name for field in fields(SceneFlags)}

_LOST_PLUS = re.compile(r"(?<=\d[eE]) (?=\d)")
_TEXTS = "step", "start", "until", "plane", "param"
_LOST_SUM = re.compile(r"[\w)\]}|\u0304] +[\w(\[{|\\√.]")
_WORDS = re.compile(r"\b(and|or|not|if|then|elif|else|end)\b")


class Drawing(NamedTuple):
    """An image file's contents, with any name to keep it under and any words for the client."""

    data: bytes
    media_type: str
    name: str | None = None
    notice: str | None = None


Work = Callable[[Job], Drawing]


def mandelbrot(query: str, limits: Limits) -> Work:
    """Mandelbrot Maker's endpoint."""
    texts = parse_query(query, [*PARAMETERS, "smooth", "save", "out", "quality"], limits.digits)
    settings = MakerSettings.parse(texts)
    settings = settings.replace(workers=min(settings.workers, core_count()))
    limits.check(settings.scene, settings.grid)
    smooth, save = (parse_switch(texts.get(name, "false"), name) for name in ("smooth", "save"))
    adjustments, encoding = WEB_FINISH._replace(smooth=smooth), _encoding(texts, JPEG_QUALITY)

    def work(job: Job) -> Drawing:
        data = encoding.encode(render_maker(settings, adjustments, job), settings.scene)
        name = name_for(settings, encoding.suffix, data) if save else None
        return Drawing(data, encoding.media_type, name)

    return work


def render(query: str, limits: Limits) -> Work:
    """`qtbrot render`, but with palettes by name only, so that no request can name a file."""
    texts = parse_query(query, [*_SCENE_FLAGS, "size", "samples", "out", "quality"], limits.digits)
    flags: dict[str, object] = {field: texts.get(name) for name, field in _SCENE_FLAGS.items()}
    for name in REPEATED:
        flags[name] = [text for key, text in parse_qsl(query) if key == name] or None
    _check_pluses(query)
    scene = SceneFlags.from_mapping(flags).apply(None, palette_named, look_by_name)
    size = texts.get("size", f"{DEFAULT_STILL.width}x{DEFAULT_STILL.height}")
    samples = texts.get("samples", str(DEFAULT_STILL.samples))
    grid = Grid(*parse_size(size), parse_whole(samples, "samples"))
    limits.check(scene, grid)
    encoding = _encoding(texts, DEFAULT_JPEG_QUALITY)
    alpha = still_has_alpha(scene, encoding.suffix)

    def work(job: Job) -> Drawing:
        # With an engine each, no request's orbits outlive it or sway another's picture.
        with Engine(ceiling=limits.iterations) as engine:
            picture = render_picture(engine, scene, grid, job, alpha=alpha)
        data = encoding.encode(picture, scene)
        lost = still_notices(scene, encoding.suffix)
        notices = filter(None, [*advice_on(scene), scene.precision_notice, *lost])
        return Drawing(data, encoding.media_type, notice=". ".join(notices))

    return work


ROUTES = {"/mandelbrot": mandelbrot, "/render": render}


def _check_pluses(query: str) -> None:
    """In an address z^2+c means z^2 c, which is a formula too."""
    for name, text in parse_qsl(query):
        is_mathematics = name in _TEXTS or (name == "formula" and is_step(text))
        if is_mathematics and _LOST_SUM.search(_WORDS.sub(";", text)):
            raise InputError(f"in {name}, write a plus as %2B, and a product with *")


def _encoding(texts: dict[str, str], quality: int) -> ImageFormat:
    suffix = "." + texts.get("out", "png").lower().removeprefix(".")
    return ImageFormat(suffix, parse_whole(texts.get("quality", str(quality)), "quality"))


def parse_query(query: str, known: Collection[str], longest: int) -> dict[str, str]:
    """The text of each parameter, or InputError if one is unknown, repeated or too long."""
    texts: dict[str, str] = {}
    for name, text in parse_qsl(query, keep_blank_values=True):
        if name not in known:
            raise InputError(f"unknown parameter {shorten(name)!r}; choose from {', '.join(known)}")
        if name in texts and name not in REPEATED:
            raise InputError(f"{name} is given twice")
        if len(text) > longest:
            raise InputError(f"{name} must be at most {longest} characters long")
        # People paste 1e+06 into an address, where a plus means a space.
        texts[name] = _LOST_PLUS.sub("+", text)
    return texts
