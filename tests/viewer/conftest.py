import os
import shutil
import tempfile
from pathlib import Path

import pytest
from PIL import ImageGrab

from desktop import Desktop
from harness import BUILD


@pytest.fixture(scope="session")
def desktop():
    folder = Path(tempfile.mkdtemp(prefix="sensord-"))
    desktop = Desktop(folder)
    yield desktop
    desktop.close()
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture
def view(desktop, clinic):
    """Opens a viewer. Each must end cleanly."""
    viewers = []

    def open_viewer(*words, **environment):
        viewers.append(desktop.open(*clinic.places, *words, **environment))
        return viewers[-1]

    yield open_viewer
    for viewer in viewers:
        if viewer.process.returncode is None:
            viewer.close()


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    """A failure leaves a picture of the screen."""
    yield
    if call.excinfo and "desktop" in item.fixturenames and call.when == "call":
        ImageGrab.grab(xdisplay=os.environ["DISPLAY"]).save(BUILD / f"{item.name}.png")
