"""The places and sample timelines that come with qtbrot."""

import tomllib
from pathlib import Path

import msgspec

from qtbrot.files.project import SUFFIX, Project, decode_project
from qtbrot.files.text import read_text
from qtbrot.paths import resource
from qtbrot.scene.value import Value


class GalleryEntry(Value, frozen=True):
    """`name` names its project and its thumbnail. `credit` says where the place comes from."""

    name: str
    title: str
    about: str
    credit: str

    @property
    def thumbnail(self) -> Path:
        return resource("gallery") / f"{self.name}.jpg"

    def project(self) -> Project:
        return decode_project(read_text(self.thumbnail.with_suffix(SUFFIX)))


def gallery_entries() -> list[GalleryEntry]:
    """Everything in the gallery, in the order shown. Any thread may call it."""
    index = tomllib.loads((resource("gallery") / "index.toml").read_text(encoding="utf-8"))
    return [msgspec.convert({"name": name, **entry}, GalleryEntry) for name, entry in index.items()]
