#!/usr/bin/python3
"""Makes the pictures in docs/images, or in a given folder one of every screen. Run ./run test first."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
os.environ.setdefault("SENSORD_BUILD", str(ROOT / "build"))
sys.path += [str(ROOT / "tests/support"), str(ROOT / "build/python")]
sys.dont_write_bytecode = True

from clinic import Clinic  # noqa: E402
from desktop import Desktop  # noqa: E402
from harness import Daemon, command  # noqa: E402

FOR_DOCS = {"patients", "calibrate-screen", "tracing", "patient-screen", "spine", "history", "trends"}
VISITS = [
    "rotation_deg=50\nkyphosis_deg=48\novershoot_deg=5",
    "rotation_deg=59\nkyphosis_deg=45\novershoot_deg=4",
]


def earlier_visits(clinic: Any) -> None:
    clinic.add("Demo Patient", "--born", "1975-03-02", "--sex", "female", "--notes", "Simulated")
    for abilities in VISITS:
        clinic.open(speed=60, simulation=abilities + "\ntremor_deg=0.3")
        clinic.ctl("exam", "run", "neck", "--patient", 1)
        clinic.ctl("exam", "run", "spine")
        clinic.stop_recorder()
        clinic.daemon.stop()
        clinic.sql(
            "UPDATE exams SET started_s = started_s - 1209600, day = date(started_s - 1209600, 'unixepoch')"
        )


def visit(clinic: Any, desktop: Any, folder: Path, wanted: set[str] | None) -> None:
    def shoot(name: str, viewer: Any, sign: str) -> None:
        viewer.find(sign)
        time.sleep(0.6)  # for the next frame, and for a pressed button to fade
        if wanted is None or name in wanted:
            viewer.image().quantize(128).save(folder / f"{name}.png", optimize=True)

    clinic.open(speed=1.5, simulation="tremor_deg=0.22\nrotation_deg=66")
    view = desktop.open(*clinic.places)
    view.click("Demo Patient")
    shoot("patients", view, "Save Changes")
    view.key("alt+5")
    view.click("Accelerometer")
    view.click("Begin")
    shoot("calibrate-device", view, "Accelerometer · step")
    view.click("Cancel")
    view.click("Calibrate the screen", "list item")
    view.click("Begin")
    shoot("calibrate-screen", view, "Calibrate the screen · step")
    for step in range(1, 6):
        view.find(f"Calibrate the screen · step {step}")
        view.key("F8")
    shoot("calibrate-done", view, "Calibrate the screen · done")
    view.key("alt+2")
    clinic.ctl("exam", "start", "tracing", "--width", 30)
    clinic.exam_event(lambda exam: exam.progress > 0.45)
    shoot("tracing", view, "Exits")
    shoot("tracing-done", view, "Smoothness")
    patient = desktop.open("--patient", *clinic.places)
    clinic.ctl("exam", "start", "tracing", "--shape", "maze")
    clinic.exam_event(lambda exam: exam.progress > 0.5)
    shoot("patient-screen", patient, "Patient's screen")
    patient.close()
    view.front().key("F9")
    view.choose("Exam", 6)
    view.key("F5")
    clinic.exam_event(lambda exam: exam.trial == 2 and exam.progress > 0.4)
    shoot("spine-rolling", view, "Spine in 3D")
    shoot("spine", view, "Spine · done")
    clinic.stored()
    view.key("alt+4")
    view.choose("Start from", 6)
    shoot("shapes", view, "Shape editor")
    view.key("alt+3")
    view.click("Tracing: Zigzag")
    shoot("history", view, "Exits")
    view.click("Compare")
    shoot("compare", view, "Earlier visit")
    view.click("Trends")
    shoot("trends", view, "Changes are")
    view.close()
    dark = desktop.open(*clinic.places, ADW_DEBUG_COLOR_SCHEME="prefer-dark")
    dark.key("alt+2")
    shoot("dark", dark, "Spine · done")
    clinic.daemon.stop()
    shoot("away", dark, "The measuring service")


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="sensord-") as name:
        folder = Path(name)
        desktop = Desktop(folder)

        def spawn(program: str, *words: object, before: object = ()) -> "subprocess.Popen[bytes]":
            process = subprocess.Popen(command(program, *words), stderr=subprocess.DEVNULL)
            desktop.processes.append(process)
            return process

        clinic = Clinic(Daemon(folder, spawn), folder, spawn)
        try:
            earlier_visits(clinic)
            everything = len(sys.argv) > 1
            visit(
                clinic,
                desktop,
                Path(sys.argv[1]) if everything else ROOT / "docs/images",
                None if everything else FOR_DOCS,
            )
        finally:
            desktop.close()


if __name__ == "__main__":
    main()
