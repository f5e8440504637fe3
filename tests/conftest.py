import os
import shutil
import sys

import pytest
from hypothesis import settings
from private_display import start_private_display

settings.register_profile("seeded", derandomize=True, deadline=None)
settings.load_profile("seeded")

_HAS_PRIVATE_DISPLAY = pytest.StashKey[bool]()


def pytest_configure(config):
    """Choose where this process's windows appear."""
    is_worker = hasattr(config, "workerinput")
    only_directs_workers = not is_worker and config.getoption("tx", None)
    if sys.platform != "linux" or only_directs_workers:
        return
    if _needs_private_display(is_worker):
        os.environ.update(start_private_display())
        config.stash[_HAS_PRIVATE_DISPLAY] = True
    elif not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def _needs_private_display(is_worker):
    """A worker gets one unless another platform is asked for. A serial run must ask for X11."""
    if not shutil.which("Xvfb"):
        return False
    platform = os.environ.get("QT_QPA_PLATFORM")
    if is_worker:
        return platform in (None, "xcb")
    return platform == "xcb" and not os.environ.get("DISPLAY")


def pytest_itemcollected(item):
    if item.config.stash.get(_HAS_PRIVATE_DISPLAY, False):
        return
    # A shared display has one focus, pointer and clipboard, so tests with windows take turns.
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
