"""The scene that an OpenEXR picture carries, as text in an attribute of its header."""

from pathlib import Path

from qtbrot.errors import InputError

OWN_ATTRIBUTE = "qtbrot"
KALLES_ATTRIBUTE = "KallesFraktaler2+"

_ATTRIBUTES = OWN_ATTRIBUTE, "Fraktaler3", KALLES_ATTRIBUTE
_SIGNATURE = b"\x76\x2f\x31\x01"


def is_exr(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE


def read_exr_texts(path: Path) -> list[str]:
    """The texts in which qtbrot or another program may have put a place, qtbrot's first.

    No pixel is decoded.
    """
    import OpenEXR  # Few launches need it.

    with path.open("rb") as file:
        try:
            headers = [part.header for part in OpenEXR.File(file, header_only=True).parts]
        except (RuntimeError, ValueError):
            raise InputError("it is damaged, or not an EXR picture") from None
    found = (header.get(name) for name in _ATTRIBUTES for header in headers)
    return [text for text in found if isinstance(text, str)]
