"""Finding the links of a chained Ogg file: whole recordings that follow one another."""

from itertools import pairwise
from pathlib import Path

# A page's header, from RFC 3533. Its last byte counts the lengths that follow it.
_SIGNATURE = b"OggS"
_HEADER_BYTES = 27
_FLAGS_AT = 5
_BEGINS_A_STREAM = 0x02


def links_of(path: Path) -> list[range]:
    """The bytes of each link. A file that is not chained, or is not Ogg, has just one."""
    starts, last_began = [0], True
    with path.open("rb") as file:
        while len(header := file.read(_HEADER_BYTES)) == _HEADER_BYTES:
            if not header.startswith(_SIGNATURE):
                break
            # The streams of one link, such as its pictures and its sound, all begin together.
            begins = bool(header[_FLAGS_AT] & _BEGINS_A_STREAM)
            if begins and not last_began:
                starts.append(file.tell() - _HEADER_BYTES)
            last_began = begins
            body_bytes = sum(file.read(header[-1]))
            file.seek(file.tell() + body_bytes)
    return [range(start, stop) for start, stop in pairwise([*starts, path.stat().st_size])]
