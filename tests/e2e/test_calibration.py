import json
import signal
import subprocess

import numpy as np
import pytest

import sensord_pb2 as pb
import tables
from harness import ROOT, UNPRIVILEGED, ctl, ctl_json, events, refusal

HEAD_FILE = "head-00000000000000000001.json"


def pass_time(daemon, seconds):
    with daemon.subscribe("spot") as socket:
        spots = events(socket)
        end_s = next(spots).device_time_s + seconds
        next(spot for spot in spots if spot.device_time_s > end_s)


def calibrate(daemon, *words, wait_s=3):
    """Presses Enter whenever the simulated person has had time to follow the instruction."""
    client = daemon.client("calibrate", *words, "--json", stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
    for line in client.stdout:
        progress = json.loads(line)
        if progress["state"] == "waiting":
            pass_time(daemon, wait_s)
            client.stdin.write("\n")
            client.stdin.flush()
    assert client.wait() == (progress["state"] != "done")
    return progress


@pytest.fixture
def fast(daemon):
    return daemon.start("--simulate", "--speed", 10).settled()


def test_a_calibration_is_stored_by_serial_number_and_outlives_a_restart(fast):
    assert calibrate(fast, "gyro")["state"] == "done"
    assert calibrate(fast, "accelerometer")["state"] == "done"
    assert calibrate(fast, "magnetometer")["state"] == "done"
    assert calibrate(fast, "wheel-size", "--length", 1000, wait_s=14)["state"] == "done"
    stored = json.loads((fast.state / HEAD_FILE).read_text())
    assert stored["format"] == 1 and stored["simulated"]
    assert np.degrees(stored["gyro_bias_rads"]["y"]) == pytest.approx(-0.8, abs=0.05)
    assert stored["mag_offset_ut"] == pytest.approx(dict(x=9, y=-14, z=5), abs=0.3)
    assert all(path.suffix == ".json" and path.stat().st_mode & 0o007 == 0 for path in fast.state.iterdir())

    fast.stop(signal.SIGKILL)
    status = fast.start("--simulate").settled().status()
    assert status.head.calibrated == [
        "gyro",
        "accelerometer",
        "magnetometer",
    ] and status.wheel.calibrated == ["wheel-size"]


def test_a_bad_attempt_leaves_the_old_one(fast):
    calibrate(fast, "gyro")
    before = (fast.state / HEAD_FILE).read_text()
    fast.ask(calibrate={"start": {"kind": "magnetometer"}})
    assert "under way" in fast.request(calibrate={"start": {"kind": "gyro"}}).error.message
    assert fast.ask(calibrate={"cancel": {}}).calibration.state == pb.CALIBRATION_STATE_REFUSED
    fast.ask(calibrate={"start": {"kind": "temperature"}})
    fast.ask(calibrate={"next": {}})
    assert fast.ask(calibrate={"next": {}}).calibration.state == pb.CALIBRATION_STATE_REFUSED
    assert json.loads((fast.state / HEAD_FILE).read_text())["done"] == json.loads(before)["done"] == ["gyro"]
    assert "no calibration called" in refusal("calibrate", "nose", "--runtime-dir", fast.dir)


def test_what_cannot_be_saved_is_not_used(daemon):
    daemon.state.mkdir(0o500)
    daemon.start("--simulate", "--speed", 10, before=UNPRIVILEGED).settled()
    assert "Permission denied" in calibrate(daemon, "gyro")["message"]
    assert not daemon.status().head.calibrated


@pytest.mark.parametrize(
    "text, fault",
    [
        ('{"format": 1, "gyro', "not valid JSON"),
        ('{"format": 2}', "newer sensord"),
        ('{"format": 1}', "out of range"),
    ],
)
def test_an_unusable_file_is_reported_and_kept(daemon, text, fault):
    daemon.state.mkdir()
    (daemon.state / HEAD_FILE).write_text(text)
    daemon.start("--simulate", "--speed", 10).settled()
    assert fault in daemon.ctl("status")
    calibrate(daemon, "gyro")
    assert not daemon.status().head.faults and (daemon.state / f"{HEAD_FILE}.old").read_text() == text


def test_the_first_formats_still_open(daemon):
    daemon.state.mkdir()
    for path in (ROOT / "tests/formats/state-1").iterdir():
        (daemon.state / path.name).write_bytes(path.read_bytes())
    status = daemon.start("--simulate").settled().status()
    assert status.head.calibrated == ["gyro", "magnetometer"] and not status.head.faults
    assert status.screen.name == "Room 1" and status.screen.width_mm == pytest.approx(2000, abs=2)


def test_the_screen_is_found_remembered_and_checked(daemon):
    steady = "[simulation]\ntremor_deg = 0"
    fast = daemon.start("--simulate", "--speed", 10, config=steady).settled()
    assert "measure the image" in refusal("calibrate", "screen", "--runtime-dir", fast.dir)
    statuses = fast.subscribe("status")
    assert calibrate(fast, "screen", "--width", 2000, "--height", 1200, "--screen", "Süd")["steps"] == 5
    next(event for event in events(statuses) if event.status.laser_on)
    screen = fast.wait_for("status", lambda event: not event.status.laser_on).status.screen
    assert screen.model == pb.SCREEN_MODEL_PLANE and screen.residual_mm < 6 and not screen.stale
    assert screen.distance_mm == pytest.approx(3000, rel=0.02)
    corner = np.reshape(screen.mm_from_image, (3, 3)) @ [0, 0, 1]
    assert corner[:2] / corner[2] == pytest.approx([-1000, 600], abs=15)

    fast.stop()
    assert (
        "restarted" in fast.start("--simulate", "--speed", 10, config=steady).settled().status().screen.stale
    )
    assert calibrate(fast, "screen-check")["state"] == "done" and not fast.status().screen.stale
    calibrate(fast, "screen", "--points", 3)
    screen = fast.status().screen
    assert (screen.model, screen.name, screen.width_mm) == (pb.SCREEN_MODEL_AFFINE, "Süd", 2000)


def test_a_curve_learnt_from_a_file_takes_the_temperature_out(folder):
    columns = tables.head_turn(600, 10, 0)
    columns["temp_c"] = 15 + columns["t"] / 20
    columns["gx"] += np.radians(0.003) * (columns["temp_c"] - 25) ** 2
    (folder / "warming.csv").write_text(tables.text(columns))
    result = ctl_json(
        "calibrate", "temperature", "--file", folder / "warming.csv", "--output", folder / "c.json"
    )
    assert result["calibration"]["done"] == ["temperature"]
    left = tables.read(ctl("correct", folder / "warming.csv", "--calibration", folder / "c.json"))["gx"]
    assert np.degrees(np.abs(left.reshape(-1, 300).mean(axis=1))).max() < 0.08


def test_rest_teaches_the_temperature_for_the_next_start(daemon):
    daemon.start("--simulate", "--speed", 50).settled().ask(calibrate={"start": {"kind": "gyro"}})
    pass_time(daemon, 150)
    daemon.ask(calibrate={"cancel": {}})
    daemon.stop()
    points = json.loads((daemon.state / HEAD_FILE).read_text())["thermal"]
    slope = np.polyfit([p["temp_c"] for p in points], [np.degrees(p["bias_rads"]["x"]) for p in points], 1)[0]
    assert slope == pytest.approx(0.02, abs=0.015)
