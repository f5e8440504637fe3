"""Naming a picture for each place in several files."""

import itertools
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.export.settings import FramePattern, is_frame_pattern
from qtbrot.files.contents import FileEntry
from qtbrot.files.names import stem_for, with_number
from qtbrot.files.opening import chosen_entries, opening, split_choice

_NAME = "{name}"


class Item(NamedTuple):
    """`source` is how messages refer to it."""

    source: str
    entry: FileEntry
    output: Path


def is_for_many(output: Path) -> bool:
    """Whether an output is a folder, or has a place for a name."""
    return _NAME in output.name or os.path.isdir(output)  # noqa: PTH112 (this one never raises)


def items_of(files: Sequence[Path], output: Path) -> Iterator[Item | InputError]:
    """Each entry of each file, or why a file has none. No output is another's, or an input."""
    taken = {_identity(split_choice(file)[0]) for file in files}
    # Each name goes on from its last number, or many entries of one name would take quadratic time.
    numberings: dict[str, Iterator[int]] = {}
    count = 0
    for file in files:
        try:
            with opening(file):
                entries = chosen_entries(file)
        except InputError as error:
            yield error
            continue
        for entry in entries:
            wanted = _named(output, stem_for(entry.name), count := count + 1)
            numbering = numberings.setdefault(_identity(wanted), itertools.count(1))
            paths = (with_number(wanted, number) for number in numbering)
            path = next(each for each in paths if _identity(each) not in taken)
            taken.add(_identity(path))
            yield Item(f"{file}#{entry.name}" if entries[1:] else str(file), entry, path)


def _named(output: Path, name: str, number: int) -> Path:
    if _NAME in output.name:
        return output.with_name(output.name.replace(_NAME, name))
    if not output.suffix or is_for_many(output):
        return output / f"{name}.png"
    if is_frame_pattern(output):
        return FramePattern(output).path(number)
    return output.with_stem(f"{output.stem}-{name}")


def _identity(path: Path) -> str:
    """Most disks take no notice of case."""
    return os.path.realpath(path).casefold()
