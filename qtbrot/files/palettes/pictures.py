"""A picture as the source of a palette, and the texts in a JPEG that may hold a place."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms
from PIL.JpegImagePlugin import JpegImageFile

from qtbrot.colour.photograph import palette_of_pixels
from qtbrot.errors import InputError
from qtbrot.scene.palette import Palette

_FORMATS = "PNG", "JPEG", "WEBP", "TIFF", "GIF", "BMP", "AVIF"

# Those of the formats above, but for PNG and TIFF, which have modules of their own.
_SIGNATURE = re.compile(
    rb"\xff\xd8\xff|RIFF....WEBP|GIF8[79]a|BM....\0\0\0\0|....ftypavif", re.DOTALL
)
_SIGNATURE_BYTES = 12  # The longest of them.
_SIDE = 192  # Pixels that are sampled along each side. More would find the same colours.
_LEAST_OPACITY = 128  # Out of 255. A clearer pixel is background, and its colour is never seen.


def is_picture(path: Path) -> bool:
    with path.open("rb") as file:
        return bool(_SIGNATURE.match(file.read(_SIGNATURE_BYTES)))


def read_jpeg_texts(path: Path) -> list[str]:
    """Its comments, joined, because a long text is split over several. Other pictures have none."""
    with _reading(), suppress(SyntaxError), JpegImageFile(path) as picture:
        comments = [data for marker, data in picture.applist if marker == "COM"]
        return [b"".join(comments).decode(errors="replace")]
    return []


def read_palette(path: Path, name: str) -> Palette:
    with _reading(), Image.open(path, formats=_FORMATS) as picture:
        picture.draft(None, (4 * _SIDE, 4 * _SIDE))  # A JPEG is then decoded at a smaller size.
        return palette_of_picture(picture, name)


def palette_of_picture(picture: Image.Image, name: str) -> Palette:
    # Averaging would invent colours that the picture does not have.
    size = min(picture.width, _SIDE), min(picture.height, _SIDE)
    small = picture.resize(size, Image.Resampling.NEAREST)
    if small.mode.startswith("I"):  # Grey of 16 bits, which Pillow would clip and not scale.
        small = Image.fromarray((np.asarray(small) >> 8).astype(np.uint8))
    is_seen = np.asarray(small.convert("RGBA"))[..., 3] >= _LEAST_OPACITY
    if not is_seen.any():
        raise InputError("it is wholly transparent, so it has no colours")
    return palette_of_pixels(np.asarray(_in_srgb(small))[is_seen], name)


def _in_srgb(picture: Image.Image) -> Image.Image:
    """Phones save wider colours than sRGB, which look dull if their profile is ignored."""
    profile = picture.info.get("icc_profile")
    if picture.mode != "CMYK":
        picture = picture.convert("RGBA").convert("RGB")
    if profile:
        with suppress(ImageCms.PyCMSError):  # A viewer ignores a damaged profile too.
            srgb = ImageCms.createProfile("sRGB")
            converted = ImageCms.profileToProfile(
                picture, io.BytesIO(profile), srgb, outputMode="RGB"
            )
            return converted or picture
    return picture.convert("RGB")


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of a large picture, or of odd metadata.
            yield
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(
            "it has too many pixels to take colours from; give a smaller copy"
        ) from None
    except (OSError, SyntaxError, ValueError, EOFError):  # All mean bad data.
        raise InputError("it is damaged, or not a picture") from None
