import csv
import json
import subprocess
from xml.etree import ElementTree

import pytest
from pytest import approx

import tables
from harness import ctl, ctl_json, refusal

NAMES = ["Zoë Ørsted-Müller", "Анна Ελένη", '<b>O\'Neil</b> &amp; "Co" %s', "=1+2"]


def pdf_text(path):
    return subprocess.run(["pdftotext", path, "-"], capture_output=True, text=True, check=True).stdout


def test_names_stay_plain_text(clinic, folder):
    clinic.open(speed=40)
    for name in NAMES:
        patient = clinic.add(name)
        clinic.ctl("exam", "note", clinic.exam("pursuit", "--duration", 1, "--patient", patient)["id"], name)
        assert clinic.sql("SELECT name FROM patients WHERE id = ?", patient) == [(name,)]
        clinic.ctl("report", "visit", patient, folder / "visit.pdf")
        assert pdf_text(folder / "visit.pdf").count(name) == 3
        clinic.ctl("export", "scores", patient, folder / "scores.csv")
        rows = list(csv.DictReader((folder / "scores.csv").open(encoding="utf-8-sig")))
        assert {row["patient"] for row in rows} == {"'" + name if name[0] == "=" else name}
        assert {row["simulated"] for row in rows} == {"1"}
        for kind in ("scores", "fhir"):
            text = clinic.ctl("export", kind, patient, "--anonymous", "--json")
            assert json.dumps(name, ensure_ascii=False) not in text and "lag_s" in text


def test_reports_show_change_error_and_whose_figures_they_are(clinic, folder):
    clinic.open(speed=40)
    patient = clinic.add("A", "--sex", "male")
    for _ in range(2):
        clinic.exam("range", "--patient", patient, "--parts", "rotation", "--repeats", 1)
    clinic.exam("spine", "--parts", "standing")
    clinic.sql("UPDATE exams SET day = '2020-01-02', started_s = 1577966400 WHERE id = 1")
    clinic.ctl("report", "visit", patient, folder / "visit.pdf")
    text = " ".join(pdf_text(folder / "visit.pdf").split())
    for phrase in (
        "SIMULATED",
        "since 2020-01-02",
        "(measurement error 6.8°)",
        "does not diagnose",
        "362 men",
    ):
        assert phrase in text
    assert "SpinalMouse, which is no normal range" in text and "women" not in text
    own = {
        "exam": "range",
        "score": "left_deg",
        "low": 60,
        "high": 80,
        "device": "sensord",
        "source": "Our study",
    }
    (folder / "own.json").write_text(json.dumps({"references": [own]}))
    clinic.ctl("report", "progress", patient, folder / "progress.pdf", "--references", folder / "own.json")
    assert "reference range: 60.0° to 80.0° (Our study)" in pdf_text(folder / "progress.pdf")
    (folder / "own.json").write_text(json.dumps({"references": [{**own, "source": ""}]}))
    assert "source" in clinic.refusal(
        "report", "visit", patient, folder / "x.pdf", "--references", folder / "own.json"
    )
    clinic.ctl("report", "exam", 3, folder / "spine.png")
    clinic.ctl("report", "exam", 3, folder / "spine.svg")
    assert (folder / "spine.png").read_bytes().startswith(b"\x89PNG")
    assert len(list(ElementTree.parse(folder / "spine.svg").iter())) > 100
    assert "no exam on" in clinic.refusal("report", "visit", patient, folder / "x.pdf", "--day", "2021-01-01")


def test_exports(clinic, folder):
    clinic.open(speed=40)
    patient = clinic.add("Secret Name", "--born", "1970-01-01")
    exam = clinic.exam("spine", "--patient", patient, "--parts", "standing")
    clinic.exam("pursuit", "--duration", 1)
    clinic.ctl("export", "samples", exam["id"], folder / "sweep.csv", "--trial", 1)
    again = ctl_json("spine", folder / "sweep.csv")
    assert again["simulated"] and again["kyphosis_deg"] == approx(
        exam["scores"]["standing.kyphosis_deg"], abs=1
    )
    assert len(clinic.json("export", "samples", exam["id"])) == clinic.rescored(exam["id"])["samples"]

    entries = {
        entry["fullUrl"]: entry["resource"] for entry in clinic.json("export", "fhir", patient)["entry"]
    }
    report = next(r for r in entries.values() if r["resourceType"] == "DiagnosticReport")
    first = entries[report["result"][0]["reference"]]
    assert entries[report["subject"]["reference"]]["birthDate"] == "1970-01-01"
    assert first["code"]["coding"][0]["code"] == "spine.standing.kyphosis_deg"
    assert (first["valueQuantity"]["code"], first["valueQuantity"]["value"]) == ("deg", approx(40, abs=1))

    clinic.ctl("export", "bids", patient, folder / "bids")
    runs = list((folder / "bids").glob("sub-1/ses-*/motion/*_motion.tsv"))
    assert len(runs) == 2
    for run in runs:
        channels = run.with_name(run.name.replace("_motion", "_channels")).read_text().splitlines()
        assert {len(row.split("\t")) for row in run.read_text().splitlines()} == {len(channels) - 1}
        assert json.loads(run.with_suffix(".json").read_text())["SamplingFrequency"] == 200
    assert not any(b"Secret" in path.read_bytes() for path in (folder / "bids").rglob("*.*"))

    clinic.daemon.stop()
    clinic.stop_recorder()
    clinic.daemon.start("--replay", folder / "sweep.csv", "--speed", 10)
    assert clinic.daemon.wait_for(
        "trajectory", lambda event: event.trajectory.rolled_mm > 500
    ).quality.simulated


@pytest.fixture
def corner(folder):
    shape = {"name": "L", "width_mm": 20, "points_mm": [[0, 0], [100, 0], [100, 100]], "markers": [0, 1, 2]}
    (folder / "shape.json").write_text(json.dumps(shape))
    (folder / "path.csv").write_text(
        tables.text(dict(t=[5, 6, 7, 8, 9], x_mm=[0, 30, 60, 100, 100], y_mm=[0, 40, 0, 0, 100]))
    )
    return folder / "path.csv", "--shape", folder / "shape.json"


def test_trace_scores_a_sparse_path(corner):
    scores = ctl_json("trace", *corner)
    assert scores["length_mm"] == approx(240) and scores["outside_length_mm"] == approx(75)
    assert scores["max_deviation_mm"] == approx(40) and scores["exits"] == 1
    assert scores["marker_times_s"] == approx([0, 2.75, 3.9]) and scores["inside_percent"] == approx(62.5)
    assert "Marker 3" in ctl("trace", *corner)


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"points_mm": [[0, 0]]}, "from 2 to"),
        ({"points_mm": [[0, 0], [1, "2"]]}, "point 2"),
        ({"points_mm": [[5, 5], [5, 5]]}, "millimetre long"),
        ({"width_mm": -1}, "width_mm"),
        ({"markers": [3]}, "marker 3"),
        ({"format": 2}, "newer"),
    ],
)
def test_a_bad_shape_names_its_fault(corner, change, cause):
    corner[2].write_text(json.dumps({**json.loads(corner[2].read_text()), **change}))
    assert cause in refusal("trace", *corner)
