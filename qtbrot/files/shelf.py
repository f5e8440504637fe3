"""Reading a folder that holds one value to a file, where no bad file may cost the others."""

import secrets
from collections.abc import Container
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.document import NewerVersionError, V, decode
from qtbrot.files.text import read_text


def load_shelf(
    folder: Path, kind: str, shape: type[V], known: Container[str] = ()
) -> tuple[dict[Path, V], list[str]]:
    """Each readable value by its file, and a line about each file that was not.

    Files whose stems are `known` are passed over. Any thread may call this.
    """
    values, problems, noun = {}, [], kind.removeprefix("qtbrot ")
    paths = folder.glob("[!.]*.json")  # Hidden files are unfinished saves.
    for path in sorted((path for path in paths if path.stem not in known), key=str):
        try:
            values[path] = decode(read_text(path), kind, shape)
        except FileNotFoundError:
            continue  # Another window has just deleted it.
        except OSError as error:
            problems.append(f"cannot read the {noun} {path}: {error.strerror}")
        except NewerVersionError as error:
            problems.append(f"cannot read the {noun} {path}: {error}")
        except InputError as error:
            problems.append(f"a damaged {noun} was kept as {_set_aside(path)}: {error}")
    return values, problems


def _set_aside(path: Path) -> Path:
    """Rename a file so that it is reported only once, and say where it is now."""
    try:
        return path.rename(path.with_suffix(f".{secrets.token_hex(2)}.damaged"))
    except OSError:
        return path
