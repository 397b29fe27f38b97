import gzip
import io
import json
import random
import re
import subprocess
import zipfile

import numpy as np
import pytest
import xlwt
from pytest import approx

from harness import command, ctl, ctl_json, refusal
from walks import G, table, walk

PHYPHOX = '"Time (s)","Acceleration x (m/s^2)","Acceleration y (m/s^2)","Acceleration z (m/s^2)"'
ROWS = walk(seconds=12, rate=50)


@pytest.fixture
def save(folder):
    def write(content, name="walk.csv"):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return folder / name

    return write


@pytest.fixture
def gait(save):
    return lambda rows, *words: ctl_json("gait", save(table(rows)), *words)


def turned(rows, seed):
    rotation, _ = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))
    return np.c_[rows[:, 0], rows[:, 1:] @ rotation.T], rotation


@pytest.mark.parametrize(
    "cadence, rate", [(35, 50), (48, 100), (72, 12.5), (110, 31.7), (135, 400), (160, 60)]
)
def test_any_cadence_at_any_rate_any_way_up(gait, cadence, rate):
    rows, rotation = turned(walk(cadence, 30, rate, still_s=5), cadence)
    result = gait(rows)
    (bout,) = result["bouts"]
    assert bout["cadence_spm"] == approx(cadence, rel=0.015) and len(bout["steps_s"]) == approx(
        cadence / 2, abs=2
    )
    assert (bout["start_s"], bout["end_s"]) == approx((5, 35), abs=75 / cadence)
    assert abs(np.dot(list(bout["sideways"].values()), rotation[:, 1])) > 0.95


@pytest.mark.parametrize("around, cadence", [(40, 150), (150, 45)])
def test_ten_steps_keep_their_own_cadence_between_walks_at_another(gait, around, cadence):
    other, few = walk(around, 30, still_s=3), walk(cadence, 10 * 60 / cadence, still_s=3)
    rows = np.r_[other, few, other]
    rows[:, 0] = np.arange(len(rows)) / 100
    assert [bout["cadence_spm"] for bout in gait(rows)["bouts"]] == approx(
        [around, cadence, around], rel=0.05
    )


def test_each_measure_of_a_known_signal(gait):
    result = gait(turned(walk(120, 40, limp=0.5), 3)[0])
    power, limp = 2**2, 0.5**2
    wanted = {
        "cadence_spm": 120,
        "stride_regularity": 1,
        "step_regularity": (power - limp) / (power + limp),
        "symmetry": (power - limp) / (power + limp),
        "vertical.peak_hz": 2,
        "vertical.peak_ms2": 2,
        "vertical.rms_ms2": np.sqrt((power + limp) / 2),
        "vertical.harmonic_ratio": 2 / 0.5,
        "forward.peak_hz": 2,
        "sideways.peak_hz": 1,
    }
    assert {key: result["scores"][key] for key in wanted} == approx(wanted, rel=0.02)
    assert result["scores"]["sideways.harmonic_ratio"] == approx(4, rel=0.5)
    assert result["strongest"] == "vertical" and result["flags"] == []


def test_variability_is_that_of_the_step_times(gait):
    steady, uneven = (
        gait(walk(seconds=200, jitter=jitter))["scores"]["step_time_cv_percent"] for jitter in (0, 0.05)
    )
    assert steady < 1.2 and uneven == approx(5, abs=1)


def test_the_curve_counts_components_above_the_threshold(gait):
    for k, share_below_step in [(0.1, 0.4), (0.4, 0)]:
        vertical = gait(walk(120, 40, limp=0.5), "--k", k)["spectra"][0]
        above = np.array(vertical["amplitudes_ms2"]) >= k * max(vertical["amplitudes_ms2"])
        assert vertical["curve"] == approx(np.cumsum(above) / above.sum(), abs=1e-4)
        assert vertical["curve"][int(1.5 / vertical["step_hz"])] == approx(share_below_step, abs=0.1)


def test_the_papers_rule_flags_a_healthy_walk_and_says_so(gait, save):
    rows = walk(117.2, 30)
    rows[:, 2] += np.sin(2 * np.pi * 117.2 / 60 * rows[:, 0]) * 1.2
    assert gait(rows, "--method", "paper")["paper"]["healthy_rule"]
    rows[:, 1] *= 3
    assert gait(rows, "--method", "paper")["paper"]["coxarthrosis_sign"]
    tilted = walk(117.2, 30) @ np.array([[1, 0, 0, 0], [0, 0.7, 0.7, 0], [0, -0.7, 0.7, 0], [0, 0, 0, 1]])
    result = gait(tilted, "--method", "paper")
    assert result["paper"]["scoliosis_rule"] and "flags most healthy walks" in result["warning"]
    assert "paper" not in gait(tilted) and "coliosis" not in ctl("gait", save(table(tilted)))
    assert "never stored" in refusal("gait", save(""), "--method", "paper", "--patient", 1, status=2)


def test_short_walks_gaps_restarts_and_no_walking(gait):
    assert len(gait(walk(seconds=2.8, still_s=2))["bouts"][0]["steps_s"]) in (5, 6)
    rows = walk(seconds=30)
    first, second = gait(rows[(rows[:, 0] < 14) | (rows[:, 0] > 15)])["bouts"]
    assert first["end_s"] <= 14 and second["start_s"] >= 15
    restarted = gait(np.r_[rows, rows])
    assert len(restarted["bouts"]) == 2 and restarted["input"]["duration_s"] == approx(60, abs=0.1)
    still = walk(seconds=0, still_s=10) + np.random.default_rng(1).normal(0, 0.03, (2000, 4)) * [0, 1, 1, 1]
    for rows in (still, still[:5]):
        assert gait(rows)["bouts"] == [] and gait(rows)["flags"] == ["no_walking"]


def zipped(**members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for name, text in members.items():
            files.writestr(name.replace("__", "/") + ".csv", text)
    return archive.getvalue()


def workbook():
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Raw Data")
    for i, row in enumerate([PHYPHOX.replace('"', "").split(","), *ROWS.tolist()]):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    book.save(out)
    return out.getvalue()


def logger(values):
    return table(np.c_[1.7e18 + ROWS[:, 0] * 1e9, ROWS[:, 0], values[:, ::-1]], "time,seconds_elapsed,z,y,x")


def clock(t):
    return f"{(86395 + t) // 3600 % 24:02.0f}:{(86395 + t) // 60 % 60:02.0f}:{(86395 + t) % 60:06.3f}"


IN_G = ROWS / [1, G, G, G]
FORMS = {
    "phyphox with decimal commas": table(ROWS, PHYPHOX.replace(",", ";"), ";", "%.9E").replace(".", ","),
    "UTF-16 with a title and empty rows": ("My walk\n\n" + table(ROWS).replace("\n", "\r\n,,,\r\n")).encode(
        "utf-16"
    ),
    "gzip": gzip.compress(table(ROWS).encode()),
    "workbook": workbook(),
    "Android zip": zipped(
        Annotation="", Accelerometer=logger(ROWS[:, 1:] - [0, 0, G]), TotalAcceleration=logger(ROWS[:, 1:])
    ),
    "iOS zip": zipped(
        Gravity=logger(ROWS[:, 1:] * 0 + [0, 0, G]),
        Gyroscope="",
        Accelerometer=logger(ROWS[:, 1:] - [0, 0, G]),
    ),
    "g and milliseconds since 1970": table(IN_G * [1000, 1, 1, 1] + [1.7e12, 0, 0, 0], "Timestamp,X,Y,Z"),
    "mg and nanoseconds": table(IN_G * [1e9, 1000, 1000, 1000], "time,acc_x,acc_y,acc_z"),
    "newest first": table(ROWS[::-1]),
    "stale first row, clock past midnight": "time,gFx,gFy,gFz,\n23:58:00.000,0,0,0,\n"
    + "".join(f"{clock(t)},{x},{y},{z},\n" * 2 for t, x, y, z in IN_G),
    "whole seconds": table(np.c_[np.floor(ROWS[:, 0] + 1e-6), ROWS[:, 1:]], "t (s),ax,ay,az"),
    "SensorLog": json.dumps(
        [
            {"accelerometerTimestamp_sinceReboot": str(t + 900), "locationLatitude": "51.5"}
            | {"accelerometerAcceleration" + axis: str(value) for axis, value in zip("XYZ", values)}
            for t, *values in IN_G.tolist()
        ]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same(save, gait, form):
    clean, result = gait(ROWS), ctl_json("gait", save(FORMS[form], "export"))
    assert result["input"]["gravity_included"] and result["input"]["samples"] == len(ROWS)
    assert result["input"]["mean_ms2"] == approx(clean["input"]["mean_ms2"], abs=1e-3)
    assert result["bouts"][0]["steps_s"] == approx(clean["bouts"][0]["steps_s"], abs=0.005)


def test_empty_cells_a_pause_and_no_gravity(save):
    lines = table(ROWS).splitlines()
    lines[50:500:9] = [line.rsplit(",", 1)[0] + "," for line in lines[50:500:9]]
    assert ctl_json("gait", save("\n".join(lines)))["scores"]["cadence_spm"] == approx(110, abs=1)
    paused = zipped(
        **{"Raw Data": table(ROWS, PHYPHOX), "meta__time": '"event","experiment time"\n"PAUSE",6.0E0\n'}
    )
    assert len(ctl_json("gait", save(paused))["bouts"]) == 2
    linear = ctl_json("gait", save(logger(ROWS[:, 1:] - [0, 0, G]), "Accelerometer.csv"))
    assert linear["flags"] == ["vertical_guessed"] and linear["scores"]["cadence_spm"] == approx(110, abs=1)


@pytest.mark.parametrize(
    "content, name, cause",
    [
        (lambda: table(ROWS, "Time (s),X (rad/s),Y (rad/s),Z (rad/s)"), "a.csv", "no acceleration"),
        (lambda: logger(ROWS[:, 1:]), "Gravity.csv", "gravity alone"),
        (lambda: logger(ROWS[:, 1:] - [0, 0, G]), "a.csv", "--unit"),
        (lambda: table(ROWS[::25]), "a.csv", "2 samples a second"),
        (lambda: table(ROWS * [1, 1e9, 1e9, 1e9], PHYPHOX), "a.csv", "spreadsheet"),
        (lambda: table(ROWS * [0, 1, 1, 1] + [1.7e18, 0, 0, 0]), "a.csv", "spreadsheet"),
        (lambda: table(np.c_[np.arange(len(ROWS)), ROWS[:, 1:]]), "a.csv", "unit of time"),
        (lambda: table(ROWS[:, 1:], "ax,ay,az"), "a.csv", "no column of time"),
        (lambda: table(ROWS).replace(".", ","), "a.csv", "decimal marks"),
        (lambda: zipped(a=table(ROWS), b=table(ROWS)), "a.zip", "two"),
        (lambda: zipped(a=table(ROWS))[:-30], "a.zip", "damaged"),
        (lambda: zipped(**{f"a{i}": "" for i in range(300)}), "a.zip", "limit of 200"),
        (lambda: "[" + '{"a":' * 5000, "a.json", "not valid JSON"),
        (lambda: "", "a.csv", "empty"),
    ],
)
def test_what_cannot_be_used_names_the_cause(save, content, name, cause):
    assert cause in refusal("gait", save(content(), name))


def test_an_imported_walk_is_in_reports_and_exports(clinic, save, folder):
    patient, path = clinic.add(), save(FORMS["SensorLog"])
    first, again = (
        clinic.json("gait", path, "--patient", patient, "--plot", folder / "walk.png") for _ in range(2)
    )
    assert first["exam_id"] == again["exam_id"] and (folder / "walk.png").stat().st_size > 20000
    assert clinic.rescored(first["exam_id"])["scores"] == first["scores"] and clinic.json("check")["ok"]
    clinic.ctl("export", "samples", 1, folder / "out.csv")
    assert ctl_json("gait", folder / "out.csv")["scores"] == approx(first["scores"], abs=1e-3)
    clinic.ctl("export", "bids", patient, folder / "bids")
    assert len(list((folder / "bids").rglob("*task-walk*"))) == 3
    assert "walk.cadence_spm" in clinic.ctl("export", "fhir", patient)
    for kind in ("visit", "progress"):
        clinic.ctl("report", kind, patient, folder / "walk.pdf")
        text = subprocess.check_output(["pdftotext", folder / "walk.pdf", "-"], text=True)
        assert "Cadence" in text and "coliosis" not in text


def test_a_damaged_workbook_is_refused_and_crashes_nothing(folder):
    rng, whole, outcomes = random.Random(7), workbook(), set()
    for _ in range(120):
        damaged = bytearray(whole)
        for _ in range(12):
            damaged[rng.randrange(8, 2200)] = rng.randrange(256)
        (folder / "walk.xls").write_bytes(damaged)
        done = subprocess.run(command("sensorctl", "gait", folder / "walk.xls"), capture_output=True)
        assert len(done.stderr.splitlines()) == done.returncode, done.stderr
        outcomes.add(b"workbook is damaged" in done.stderr)
    assert outcomes == {True, False}


def test_numbers_in_an_accountants_style_are_refused_and_not_skipped(save):
    bracketed = re.sub(r"-([0-9.]+)", r"(\1)", table(ROWS))
    assert "no plain numbers" in refusal("gait", save(bracketed))
