"""The flags of declared settings, for any Value class."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from typing import Any, TypeVar

from qtbrot.scene.setting import Setting, SwitchSetting, settings_of
from qtbrot.scene.value import Value

Class = TypeVar("Class", bound=type)


def setting_flags(*owners: type[Value], first: Sequence[str] = ()) -> dict[str, Setting]:
    """The settings of some classes by their flags' names: `first`, then the rest as declared."""
    flags: dict[str, Setting] = {}
    for owner in owners:
        for name, setting in settings_of(owner).items():
            flag = setting.flag or name
            if flag in flags:
                raise TypeError(f"two settings have the flag {flag}")
            flags[flag] = setting
    return {flag: flags[flag] for flag in first} | flags


def with_flag_fields(flags: Mapping[str, Setting]) -> Callable[[Class], Class]:
    """A decorator that goes beneath `@dataclass`, and adds a field for each flag.

    A field is None if its flag is not given. Otherwise it is the flag's text, or a switch's bool.
    """

    def add_fields(cls: Class) -> Class:
        for flag, setting in flags.items():
            if flag in cls.__annotations__:
                raise TypeError(f"{cls.__name__} already has the flag {flag}")
            is_switch = isinstance(setting, SwitchSetting)
            cls.__annotations__[flag] = (bool | None) if is_switch else (str | None)
            setattr(cls, flag, field(default=None, metadata={"help": setting.help}))
        return cls

    return add_fields


def flagged_changes(owner: type[Value], given: Mapping[str, object]) -> dict[str, Any]:
    """New values by field, for those settings of a class whose flags are given."""
    changes = {}
    for name, setting in settings_of(owner).items():
        flag = setting.flag or name
        if given.get(flag) is not None:
            changes[name] = setting.parse(str(given[flag]), dashed(flag))
    return changes


def dashed(name: str) -> str:
    """A field's name as a command line or a query string spells it."""
    return name.replace("_", "-")
