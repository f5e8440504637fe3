"""The base of every stored value."""

from typing import Any, Self

import msgspec


class Value(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """An immutable, hashable record. Subclasses refuse bad fields in `__post_init__`."""

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return msgspec.structs.replace(self, **changes)
