"""The settings of a Fractint entry, and the release that wrote them."""

from qtbrot.files.foreign.fields import Fields

NEWEST_RELEASE = 2100
"""Releases are numbered in hundredths, and Fractint's last was 20.04. This stands for Id's."""

_MAX_PARTS = 10  # Numbers read from one key's value. Fractint's params has the most.
_BARE_RESET = 1730  # The last release that wrote `reset` without a number.
_LAST_OF_ID = 101  # Id writes 100, 101, or its version with slashes, as in 1/2.
_DEFAULT_FUNCTIONS = "sin", "sqr", "sinh", "cosh"


def settings_of(body: str) -> Fields:
    fields = Fields()
    for word in body.split():
        key, _, value = word.partition("=")
        key = key.lower()
        value = value if key == "colors" else value.lower()
        fields.add(key, value, value.split("/")[:_MAX_PARTS])
    return fields


def release_of(fields: Fields) -> int:
    """Each release draws older entries as their own did, so many rules depend on this."""
    if "reset" not in fields:
        return NEWEST_RELEASE
    number = fields.whole("reset 1") or _BARE_RESET
    return NEWEST_RELEASE if number <= _LAST_OF_ID else number


def is_on(fields: Fields, key: str) -> bool:
    return not fields.text(key, "no").startswith(("n", "0"))


def limit_of(fields: Fields) -> int:
    return fields.whole("maxiter", 150)


def functions_of(fields: Fields) -> list[str]:
    """What fn1 to fn4 stand for."""
    return [fields.text(f"function {k}", name) for k, name in enumerate(_DEFAULT_FUNCTIONS, 1)]
