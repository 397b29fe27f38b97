import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from clinic import Clinic
from harness import Daemon, command


@pytest.fixture
def folder():
    """Unlike tmp_path, short enough for sockets."""
    path = Path(tempfile.mkdtemp(prefix="sensord-"))
    yield path
    shutil.rmtree(path)


@pytest.fixture
def spawn(folder):
    processes = []

    def start(name, *words, before=(), **options):
        options.setdefault("stdin", subprocess.DEVNULL)
        processes.append(subprocess.Popen([*before, *command(name, *words)], text=True, **options))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def daemon(folder, spawn):
    """Not yet started. It must end cleanly, which under ASan means without a leak."""
    daemon = Daemon(folder, spawn)
    yield daemon
    daemon.context.destroy()
    if daemon.process:
        daemon.stop()


@pytest.fixture
def clinic(daemon, folder, spawn):
    clinic = Clinic(daemon, folder, spawn)
    yield clinic
    if clinic.recorder:
        clinic.stop_recorder()
