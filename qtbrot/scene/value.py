"""The base of every stored value."""

from typing import Any, Self

import msgspec

from qtbrot.scene.setting import settings_of


class Value(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """An immutable, hashable record. Subclasses refuse bad fields in `__post_init__`.

    Fields that are declared as settings are checked here, so a subclass that has both settings and
    a `__post_init__` of its own calls this one.
    """

    def __post_init__(self) -> None:
        for name, setting in settings_of(type(self)).items():
            setting.check(getattr(self, name))

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return msgspec.structs.replace(self, **changes)
