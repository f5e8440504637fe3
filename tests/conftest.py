import os
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None)
settings.load_profile("seeded")

if sys.platform == "linux" and not os.environ.get("DISPLAY"):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def pytest_itemcollected(item):
    # A display has one focus, pointer and clipboard, so tests with windows take turns.
    if "gui" in item.path.parts[-2:] or "qapp" in item.fixturenames:
        item.add_marker(pytest.mark.xdist_group("display"))


@pytest.fixture(autouse=True)
def data_folder(tmp_path_factory, monkeypatch):
    """Keeps each test away from the user's bookmarks and settings."""
    folder = tmp_path_factory.mktemp("data")
    monkeypatch.setenv("QTBROT_DATA", str(folder))
    return folder


@pytest.fixture(scope="session")
def engine():
    from qtbrot.engine.engine import Engine

    with Engine() as engine:
        yield engine
