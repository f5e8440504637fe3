"""The ICC profile that tells other programs that a picture's colours are sRGB."""

import struct
from functools import cache

_DATE_AT = 24  # In a profile's header: six 16-bit numbers, from the year to the second.
_FIXED_DATE = struct.pack(">6H", 2000, 1, 1, 0, 0, 0)


@cache
def srgb_profile() -> bytes:
    """Little CMS stamps it with the time, which would make two renders of one scene differ."""
    from PIL import ImageCms  # Few launches need it.

    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    profile[_DATE_AT : _DATE_AT + len(_FIXED_DATE)] = _FIXED_DATE
    return bytes(profile)
