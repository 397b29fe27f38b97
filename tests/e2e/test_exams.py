"""The simulated patient's abilities are known, and each exam must find them."""

import json
import math
import signal

import pytest
from pytest import approx

import sensord_pb2 as pb
from harness import events, until


def test_range_of_motion(clinic):
    clinic.open(simulation="rotation_deg=64\nflexion_deg=45\nextension_deg=58\nside_bend_deg=33")
    exam = clinic.exam("range", "--repeats", 2)
    wanted = {"rotation.left": 64, "rotation.right": 64, "flexion.forward": 45, "flexion.backward": 58}
    for name, degrees in {**wanted, "side_bend.left": 33, "side_bend.right": 33}.items():
        assert exam["scores"][name + "_deg"] == approx(degrees, abs=1), name
    assert exam["scores"]["rotation.peak_speed_dps"] == approx(150, abs=5)
    assert exam["scores"]["rotation.off_plane_flexion_deg"] < 1.5
    assert len(exam["trials"]) == 6 and exam["simulated"] and exam["flags"] == []


@pytest.mark.parametrize("overshoot", [3, -2])
def test_position_error(clinic, overshoot):
    clinic.open(simulation=f"overshoot_deg={overshoot}")
    parts = ["left", "right", "flexion", "extension"]
    scores = clinic.exam("position", "--parts", ",".join(parts), "--repeats", 2)["scores"]
    for part in parts:
        assert scores[f"{part}.constant_error_deg"] == approx(overshoot, abs=0.5)
        assert scores[f"{part}.absolute_error_deg"] == approx(abs(overshoot), abs=0.5)
        assert scores[f"{part}.global_error_deg"] == approx(abs(overshoot), abs=0.5)
        assert scores[f"{part}.variable_error_deg"] < 0.5 and abs(scores[f"{part}.roll_error_deg"]) < 0.5


def test_reach_stops_where_the_neck_does(clinic):
    scores = clinic.open(simulation="rotation_deg=12").exam("reach")["scores"]
    assert scores["left_deg"] == approx(12, abs=1) and scores["right_deg"] == approx(12, abs=1)
    assert scores["covered_percent"] == approx(100 * math.tan(math.radians(12)) * 3, abs=3)


def test_pursuit_and_jumps_show_the_lag(clinic):
    clinic.open()
    lag_s = 0.1 + 2 / 12
    easy, again, other, hard = (
        clinic.exam("pursuit", "--duration", 15, "--level", level, "--seed", seed)["scores"]
        for level, seed in [(1, 5), (1, 5), (1, 6), (3, 5)]
    )
    assert easy["lag_s"] == approx(lag_s, abs=0.04)
    assert easy["mean_error_deg"] == approx(2 * lag_s, abs=0.2)
    assert hard["mean_error_deg"] == approx(6 * lag_s, abs=0.6)
    assert (
        abs(again["mean_error_mm"] - easy["mean_error_mm"])
        < abs(other["mean_error_mm"] - easy["mean_error_mm"]) + 0.5
    )
    assert hard["behind_percent"] > 80 and easy["on_target_percent"] > 80
    jumps = clinic.exam("jumps")["scores"]
    assert jumps["targets_hit"] == 10 and jumps["overshoot_deg"] < 0.5
    assert 0.1 < jumps["reaction_s"] < 0.2 and jumps["straightness_percent"] > 90


def test_every_built_in_shape_can_be_traced(clinic):
    clinic.open(speed=40)
    for name in clinic.ctl("shape", "list").split():
        exam = clinic.exam("tracing", "--shape", name, "--size", 700, "--width", 120)
        shape = exam["plan"]["shape"]
        assert max(shape["x_mm"]) - min(shape["x_mm"]) == approx(700) and shape["width_mm"] == 120
        assert exam["flags"] == ["screen_assumed"] and exam["scores"]["exits"] == 0
        assert f"marker_{len(shape['markers'])}_s" in exam["scores"], name


def test_points_outside_are_marked_live(clinic, folder):
    clinic.open(speed=5)
    (folder / "v.json").write_text(
        json.dumps({"name": "V", "width_mm": 16, "points_mm": [[-300, 0], [0, 300], [300, 0]]})
    )
    patient = clinic.add()
    clinic.ctl("shape", "save", folder / "v.json", "--patient", patient)
    with clinic.daemon.subscribe("spot") as spots:
        spots.recv_multipart()
        clinic.ctl("exam", "start", "tracing", "--patient", patient)
        spot = next(event for event in events(spots) if event.spot.outside)
    assert spot.spot.measured and spot.spot.y_mm > 200 and spot.patient_id == patient
    exam = clinic.stored()
    assert exam["plan"]["shape"]["name"] == "V" and exam["scores"]["exits"] >= 1


def test_spine_in_every_posture(clinic):
    clinic.open(simulation="kyphosis_deg=40\nlordosis_deg=-28\nsacral_deg=12")
    scores = clinic.exam("spine", "--parts", "standing,flexion,extension,left,right,cervical,surface")[
        "scores"
    ]
    wanted = {
        "standing.kyphosis": 40,
        "standing.lordosis": -28,
        "standing.sacral": 12,
        "standing.frontal_inclination": 0,
        "flexion_range.thoracic": 15,
        "flexion_range.lumbar": 50,
        "flexion_range.hip": 45,
        "sagittal_range.lumbar": 62,
        "cervical.curve": -25,
    }
    for name, degrees in wanted.items():
        assert scores[name + "_deg"] == approx(degrees, abs=1), name
    assert scores["left_range.thoracic_deg"] + scores["left_range.lumbar_deg"] == approx(25, abs=1)
    assert scores["standing.length_mm"] == approx(500 / 0.875, abs=6)
    segments = [value for key, value in scores.items() if key.startswith("standing.segment_")]
    assert len(segments) == 17 and sum(segments) == approx(40 - 28, abs=1)


def test_repeated_sweeps_give_mean_and_spread(clinic):
    exam = clinic.open().exam("spine", "--parts", "standing", "--repeats", 3)
    values = [trial["scores"]["kyphosis_deg"] for trial in exam["trials"]]
    assert exam["scores"]["standing.kyphosis_deg"] == approx(sum(values) / 3)
    assert 0 < exam["scores"]["standing.kyphosis_sd_deg"] < 1 and exam["flags"] == []


def test_a_short_sweep_ended_by_request_is_flagged_and_measured(clinic):
    clinic.open(speed=2).ctl("exam", "start", "spine", "--parts", "standing")
    clinic.exam_event(lambda exam: exam.scores and exam.scores[0].value > 60)
    clinic.daemon.ask(sweep=pb.SWEEP_ACTION_END)
    exam = clinic.stored()
    assert "too_short" in exam["flags"] and "standing.kyphosis_deg" in exam["scores"]
    clinic.rescored(exam["id"])


def test_pause_recentre_repeat_and_abort_can_be_replayed(clinic):
    clinic.open(speed=4).ctl("exam", "start", "pursuit", "--duration", 6, "--repeats", 3)
    clinic.exam_event(lambda exam: exam.measuring)
    paused = clinic.json("exam", "pause")
    clinic.recording()
    resumed = clinic.json("exam", "resume")
    assert paused["state"] == "paused" and resumed["time_s"] == paused["time_s"]
    clinic.ctl("recentre")
    clinic.exam_event(lambda exam: exam.trial == 2 and exam.measuring and exam.scores)
    assert clinic.json("exam", "repeat", 1)["trial"] == 1
    clinic.exam_event(lambda exam: exam.trial == 3 and exam.measuring and exam.scores)
    clinic.ctl("exam", "abort")
    exam = clinic.stored()
    assert exam["state"] == "aborted"
    trials = [(t["number"], t["replaced"], "unfinished" in t["flags"]) for t in exam["trials"]]
    assert trials == [
        (1, True, False),
        (2, True, True),
        (1, False, False),
        (2, False, False),
        (3, False, True),
    ]
    clinic.rescored(exam["id"])
    assert "no exam" in clinic.refusal("exam", "resume")


def test_a_trial_can_be_repeated_after_the_end(clinic):
    first = clinic.open().exam("range", "--parts", "rotation", "--repeats", 1)
    clinic.ctl("exam", "repeat")
    exam = clinic.stored()
    assert exam["id"] == first["id"] and [t["replaced"] for t in exam["trials"]] == [True, False]
    clinic.rescored(exam["id"])


def test_a_protocol_runs_in_turn_at_the_patients_level(clinic, folder):
    clinic.open()
    patient = clinic.add("A", "--level", 1)
    exams = [{"kind": "tracing", "shape": "line"}, {"kind": "pursuit", "duration_s": 2, "level": 3}]
    (folder / "p.json").write_text(json.dumps({"name": "Mine", "exercise": True, "exams": exams}))
    clinic.ctl("protocol", "save", folder / "p.json")
    assert clinic.json("protocol", "show", "mine")["exams"] == exams
    done = [
        json.loads(line)
        for line in clinic.ctl("exam", "run", "mine", "--patient", patient, "--json").splitlines()
    ]
    assert [(e["kind"], e["plan"]["level"], e["exercise"]) for e in done] == [
        ("tracing", 1, True),
        ("pursuit", 3, True),
    ]


def test_the_screen_goes_stale_and_the_laser_goes_off(clinic):
    clinic.open(speed=10)
    first, second = clinic.add("A"), clinic.add("B")
    clinic.ctl("calibrate", "screen", "--width", 2000, "--height", 1200, input="\n" * 9)
    clinic.daemon.ask(laser={"on": True})
    clinic.ctl("exam", "start", "tracing", "--patient", first, "--shape", "maze")
    assert not clinic.daemon.status().laser_leased
    assert "stays off" in clinic.daemon.request(laser={"on": True}).error.message
    assert "under way" in clinic.refusal("patient", "select", second)
    assert clinic.stored()["flags"] == []
    assert "stale, because there is a new patient" in clinic.refusal(
        "exam", "start", "reach", "--patient", second
    )
    clinic.exam("range", "--parts", "rotation", "--repeats", 1)
    clinic.ctl("calibrate", "screen-check", input="\n" * 9)
    assert clinic.exam("reach")["patient_id"] == second


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_an_exam_outlives_its_daemon(clinic, how):
    # In real time: what a brief stall drops from a faster stream would die with the daemon.
    clinic.open(speed=1).ctl("exam", "start", "pursuit")
    clinic.exam_event(lambda exam: exam.measuring and exam.time_s > 6)
    clinic.daemon.stop(how)
    until(lambda: clinic.sql("SELECT 1 FROM exams WHERE state = 'interrupted'"))
    exam = clinic.json("exam", "show", 1)
    assert "unfinished" in exam["flags"] and exam["scores"]["lag_s"] > 0.2
    clinic.rescored(1)


def test_bad_plans_are_refused_and_no_recorder_warns(clinic, daemon):
    clinic.add()
    daemon.start("--simulate")
    for words, cause in [
        (["range", "--parts", "up"], "it has rotation, flexion, side_bend"),
        (["range", "--parts", "flexion,flexion"], "twice"),
        (["tracing", "--shape", "blob"], "no built-in shape"),
        (["tracing", "--size", 5000], "smaller size"),
        (["tracing", "--patient", 9], "no patient 9"),
        (["walk"], "not one that sensord runs"),
        (["nonsense"], "no exam or protocol"),
    ]:
        assert cause in clinic.refusal("exam", "start", *words)
    nan = {"kind": pb.EXAM_KIND_TRACING, "shape": {"x_mm": [0, math.nan], "y_mm": [0, 1]}}
    assert daemon.request(start_exam={"protocol": {"exams": [nan]}}).error.message
    assert daemon.request(start_exam={}).error.message
    assert "nothing is being recorded" in clinic.refusal("exam", "start", "range", status=0)
