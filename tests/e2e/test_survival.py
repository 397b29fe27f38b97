"""Programs are killed and stopped at seeded moments, which are counted in samples or requests."""

import http.client
import itertools
import json
import os
import random
import signal
import subprocess
import threading

import pytest
import zmq

import sensord_pb2 as pb
import walks
from gateway import Gateway
from harness import BUILD, SANITIZED, command, events, until


def let_pass(daemon, samples):
    with daemon.subscribe("spot") as socket:
        list(itertools.islice(events(socket), samples))


def test_exams_and_calibrations_under_fire(clinic, daemon):
    rng, started, confirmed = random.Random(8), 0, {}
    clinic.open(speed=10)
    patient = clinic.add()
    for victim, how in rng.sample(
        list(itertools.product(["daemon", "recorder"], [signal.SIGKILL, signal.SIGSTOP])) * 2, 8
    ):
        exam = clinic.json("exam", "run", "pursuit", "--duration", 1, "--patient", patient)
        confirmed[exam["id"]] = exam["scores"]
        daemon.ask(calibrate={"start": {"kind": "gyro", "device": pb.DEVICE_WHEEL}})
        let_pass(daemon, 900)
        daemon.ask(calibrate={"next": {}})
        let_pass(daemon, rng.randrange(1000, 1400))
        if victim == "daemon" and how == signal.SIGKILL and rng.random() < 0.5:
            daemon.stop(how)
            daemon.start("--simulate", "--speed", 10).settled()
            clinic.recording()
        daemon.ask(calibrate={"cancel": {}})
        until(lambda: daemon.status().calibration.state != pb.CALIBRATION_STATE_SAVING)
        clinic.ctl("exam", "start", "pursuit", "--duration", 12, "--patient", patient)
        started += 2
        until(lambda: len(clinic.sql("SELECT 1 FROM exams")) == started)
        let_pass(daemon, rng.randrange(1, 600))
        process = daemon.process if victim == "daemon" else clinic.recorder
        if how == signal.SIGSTOP:
            process.send_signal(how)
            threading.Timer(rng.uniform(0.2, 1.5), process.send_signal, [signal.SIGCONT]).run()
        elif victim == "daemon":
            daemon.stop(how)
            daemon.start("--simulate", "--speed", 10).settled()
        else:
            clinic.stop_recorder(how)
            clinic.record()
        clinic.recording()
        until(lambda: not clinic.sql("SELECT 1 FROM exams WHERE state = 'running'"))
        assert not daemon.status().wheel.faults
    states = {state for (state,) in clinic.sql("SELECT state FROM exams")}
    assert states == {"done", "interrupted"} and clinic.json("check")["exams"] == started
    for exam_id, scores in confirmed.items():
        assert clinic.rescored(exam_id)["scores"] == scores


def test_no_confirmed_upload_is_lost(clinic, folder, spawn):
    rng, confirmed = random.Random(9), set()
    gateway = Gateway(clinic, folder, spawn).start()
    token = gateway.link()["token"]
    for seconds in range(100, 112):
        victim = rng.choice([gateway.process, clinic.recorder])
        killer = threading.Timer(rng.uniform(0, 0.08), victim.kill)
        body = walks.table(walks.walk(seconds=seconds))
        killer.start()
        try:
            if gateway.ask("/api/walk", token, body)[0] == 200:
                confirmed.add(seconds)
        except (OSError, http.client.HTTPException):  # No reply, or half of one, confirms nothing.
            pass
        killer.join()
        victim.wait()
        gateway.start() if victim is gateway.process else clinic.record("--inbox", gateway.inbox)
    stored = [round(exam["duration_s"]) for exam in gateway.walks()]
    gateway.stop()
    assert confirmed and confirmed <= set(stored) and len(stored) == len(set(stored))


@pytest.mark.skipif(SANITIZED, reason="the preloaded clock and ASan both want to be loaded first")
def test_a_step_of_the_wall_clock_changes_nothing(clinic, daemon, folder):
    offset = folder / "offset"
    offset.write_text("+0")
    faked = ["env", f"LD_PRELOAD={BUILD}/tests/libwall_clock.so", f"SENSORD_CLOCK_STEP={offset}"]
    daemon.start("--simulate", "--speed", 4, before=faked).settled()
    clinic.record("--all", before=faked)
    clinic.recording()
    clinic.ctl("exam", "start", "range", "--parts", "rotation")
    for step in (-400 * 86400, 3 * 3600):
        before = daemon.wait_for("spot", lambda event: True)
        (folder / "next").write_text(str(step))
        os.replace(folder / "next", offset)
        after = daemon.wait_for("spot", lambda event: abs(event.wall_time_ns - before.wall_time_ns) > 1e12)
        assert 0 < after.time_ns - before.time_ns < 60e9 and not after.quality.gap
        let_pass(daemon, 600)
    exam = clinic.stored()
    assert exam["flags"] == [] and exam["scores"]["rotation.left_deg"] == pytest.approx(70, abs=1)
    assert clinic.rescored(exam["id"]) and clinic.json("check")["missing"] == 0


def test_a_flood_of_requests_does_not_disturb_the_stream(daemon):
    daemon.start("--simulate").settled()
    heavy = [pb.Request(get_state={}), pb.Request(recall={"topic": "spot"})]
    floods = [daemon.socket(zmq.DEALER, "control") for _ in range(8)]
    with daemon.subscribe("spot") as socket:
        seen = []
        for event in itertools.islice(events(socket), 400):
            seen.append(event)
            for flood, request in itertools.product(
                floods, [*(r.SerializeToString() for r in heavy), b"\xff" * 999]
            ):
                if flood.poll(0, zmq.POLLOUT):
                    flood.send(request)
    assert [event.sequence - seen[0].sequence for event in seen] == list(range(400))
    assert not any(event.quality.gap for event in seen) and daemon.status().head.lost_in_transit == 0
    assert SANITIZED or daemon.resident_mb() < 120


@pytest.mark.skipif(SANITIZED, reason="ASan reserves more address space than the cap")
def test_huge_inputs_are_refused_under_a_cap(folder):
    with open(folder / "sparse", "wb") as sparse:
        sparse.truncate(3 << 30)
    (folder / "deep.json").write_text("[" * 3_000_000)
    (folder / "long.json").write_text(json.dumps({"width_mm": 5, "points_mm": [[1, 2]] * 300_000}))
    (folder / "line").write_text("1" * 30_000_000)
    for words, cause in [
        (["gait", "sparse"], "limit of 512 MiB"),
        (["gait", "line"], "limit of 65536"),
        (["fuse", "line"], "limit of 65536"),
        (["fuse", "sparse"], "binary"),
        (["trace", "line", "--shape", "deep.json"], "depth"),
        (["trace", "line", "--shape", "long.json"], "2000 points"),
        (["trace", "line", "--shape", "line"], "limit of 4096 KiB"),
    ]:
        capped = ["prlimit", "--as=600000000", "--cpu=3", *command("sensorctl", *words)]
        done = subprocess.run(capped, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 1 and cause in done.stderr, words
