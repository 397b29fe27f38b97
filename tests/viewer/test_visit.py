import json
import subprocess

import numpy as np
from pytest import approx

from desktop import colour_share
from harness import until

BLUE, DARK_BLUE, NAME = "56b4e9", "0072b2", "Zoe <b>O'Neil & Co"


def test_a_whole_visit(clinic, view, folder):
    clinic.open(speed=4)
    console = view()
    console.key("ctrl+n")
    console.type(NAME + "\t1980-02-30\n")
    console.find("The date of birth must be a real date")
    console.key("BackSpace", "BackSpace", "2", "9", "Return")
    assert until(lambda: clinic.sql("SELECT name, born FROM patients")) == [(NAME, "1980-02-29")]
    clinic.daemon.wait_for("status", lambda event: event.status.patient_id == 1)
    console.find(NAME, "label")

    console.key("alt+5")
    console.click("Begin")
    for step in range(1, 6):
        console.find(f"Calibrate the screen · step {step}")
        console.key("F8")
    console.find("Screen: calibrated")
    console.find("The screen is")
    assert clinic.daemon.status().screen.distance_mm == approx(3000, rel=0.03)

    console.key("alt+4")
    for place in [(0.3, 0.7), (0.5, 0.5), (0.9, 0.9)]:
        console.click("Shape editor", None, *place)
    console.key("ctrl+z", "m")
    console.drag("Shape editor", (0.5, 0.5), (0.5, 0.4), (0.5, 0.3))
    console.drag("Shape editor", (0.6, 0.5), (0.65, 0.6), (0.7, 0.7))
    console.click("Name of the shape")
    console.type("Roof")
    console.click("Assign to This Patient")
    patient, text = until(lambda: clinic.sql("SELECT patient_id, json FROM documents"))[0]
    shape = json.loads(text)
    points = np.array(shape["points_mm"])
    assert (patient, shape["name"], shape["markers"]) == (1, "Roof", [1]) and len(points) in (4, 5)
    assert points[1] == approx([0, -points[0][1]], abs=30) and points[-1] == approx(
        points[0] * [-1, 1], abs=30
    )

    console.key("alt+2", "F5")
    console.find("Tracing: Roof")
    console.find("Smoothness")
    exam = clinic.stored()
    assert (exam["patient_id"], exam["state"], exam["plan"]["shape"]["x_mm"]) == (
        1,
        "done",
        list(points[:, 0]),
    )
    console.find(f"{exam['scores']['duration_s']:.2f} s")
    assert colour_share(console.pixels("Result"), DARK_BLUE) > 0.001

    console.choose("Exam", 6)
    console.click("Flexion", "check box")
    console.click("Extension", "check box")
    console.key("F5")
    console.find("Spine · done")
    kyphosis = clinic.stored()["scores"]["standing.kyphosis_deg"]
    assert kyphosis == approx(40, abs=1) and console.shows(f"{kyphosis:.1f}°")
    before = console.pixels("Spine in 3D")
    assert colour_share(before, DARK_BLUE) > 0.002
    console.drag("Spine in 3D", (0.3, 0.5), (0.5, 0.5), (0.8, 0.5))
    until(lambda: (console.pixels("Spine in 3D") != before).any())

    console.key("alt+3")
    console.click("Tracing: Roof", "list item")
    console.click("Time", "slider", 0.6)
    until(lambda: colour_share(console.pixels("Stored exam"), BLUE) > 0)
    console.click("Note on the exam")
    console.type("Steady <i>\n")
    until(lambda: clinic.json("exam", "show", exam["id"])["note"] == "Steady <i>")
    console.click("Trends")
    console.find(f"Standing · Thoracic kyphosis: {kyphosis:.1f}°")

    console.key("ctrl+p")
    console.dialog()
    console.key("ctrl+a")
    console.type(f"{folder}/visit.pdf\n")
    until((folder / "visit.pdf").exists)
    report = subprocess.check_output(["pdftotext", folder / "visit.pdf", "-"], text=True)
    assert all(part in report for part in (NAME, "Tracing: Roof", "Steady <i>", f"{kyphosis:.1f}°"))
