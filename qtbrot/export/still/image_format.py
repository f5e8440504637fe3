"""A finished picture as the bytes of an image file."""

from io import BytesIO
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from qtbrot.errors import InputError
from qtbrot.export.still.srgb_profile import srgb_profile
from qtbrot.files.png import scene_chunks
from qtbrot.scene.numbers import check_range, shorten
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

_FORMATS = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif"}


class ImageFormat(Value, frozen=True):
    """A kind of image file, by its suffix. `quality` is for JPEG, and `dpi` for that and PNG."""

    suffix: str
    quality: int
    dpi: int | None = None

    def __post_init__(self) -> None:
        if self.suffix not in _FORMATS:
            known, got = ", ".join(_FORMATS), shorten(self.suffix)
            raise InputError(f"the kind of picture must be one of {known}, not {got!r}")
        check_range(self.quality, 1, 100, "JPEG quality")

    @property
    def media_type(self) -> str:
        return f"image/{_FORMATS[self.suffix]}"

    def encode(self, picture: NDArray[np.uint8], scene: Scene) -> bytes:
        """The contents that `write` gives a file."""
        self.write(file := BytesIO(), picture, scene)
        return file.getvalue()

    def write(self, file: BinaryIO, picture: NDArray[np.uint8], scene: Scene) -> None:
        """A PNG carries the scene. Any thread may call this."""
        image, kind = Image.fromarray(picture), _FORMATS[self.suffix]
        options: dict[str, Any] = {"dpi": (self.dpi, self.dpi)} if self.dpi else {}
        if kind == "png":
            options |= {"pnginfo": scene_chunks(scene)}
        elif kind == "jpeg":
            # Filaments are a pixel wide, so JPEG must keep colour at full resolution.
            options |= {"quality": self.quality, "subsampling": 0, "icc_profile": srgb_profile()}
        image.save(file, kind, **options)
