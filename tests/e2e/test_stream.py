import itertools
import json
import signal
import subprocess
import time

import numpy as np
import pytest
import zmq

import sensord_pb2 as pb
import tables
from harness import SANITIZED, ctl, events


def test_a_replay_gives_the_numbers_of_fuse(daemon, folder):
    table = folder / "turn.csv"
    table.write_text(tables.text(tables.head_turn()))
    daemon.start("--replay", table, "--speed", 4)
    assert daemon.status().head.samples == 0
    assert daemon.ctl("watch", "orientation", "--count", 800, "--all") == ctl("fuse", table)
    daemon.wait_for("status", lambda event: event.status.head.state == pb.DEVICE_STATE_ENDED)


def test_a_replay_takes_real_time_and_keeps_the_simulated_mark(daemon, folder):
    table = folder / "turn.csv"
    table.write_text(tables.text(tables.head_turn(1) | {"simulated": np.ones(100)}))
    got = list(itertools.islice(events(daemon.start("--replay", table).subscribe("spot")), 100))
    assert time.monotonic_ns() >= got[-1].time_ns
    assert (got[-1].time_ns - got[0].time_ns) / 1e9 == pytest.approx(0.99, abs=1e-4)
    assert all(event.quality.simulated for event in got) and daemon.status().head.simulated


def test_a_replayed_sweep_streams_a_trajectory_that_a_late_client_can_ask_for(daemon, folder):
    table = folder / "sweep.csv"
    table.write_text(tables.text(tables.wall_sweep()))
    daemon.start("--replay", table, "--speed", 4)
    live = tables.read(daemon.ctl("watch", "trajectory", "--count", 1400, "--all"))
    assert list(live[-1])[1:] == pytest.approx([0, 0, -500], abs=3)

    state = daemon.ask(get_state={}).state
    assert state.trajectory.z_mm[0] == 0 and state.trajectory.z_mm[-1] == pytest.approx(
        live["z_mm"][-1], abs=1e-3
    )
    assert len(state.trajectory.z_mm) > 200 and state.refined.z_mm[-1] == pytest.approx(-500, abs=3)
    assert {event.WhichOneof("payload"): event.sequence for event in state.latest} == {
        "trajectory": 1400,
        "raw_wheel": 1400,
    }


def test_every_topic_flows_in_sequence_and_is_marked_simulated(daemon):
    socket = daemon.start("--simulate").subscribe("")
    last = {}
    for _ in range(1500):
        topic, payload = socket.recv_multipart()
        event = pb.Event.FromString(payload)
        assert event.WhichOneof("payload") == topic.decode().replace(".", "_")
        assert event.sequence == last.get(topic, event.sequence - 1) + 1
        assert event.quality.simulated and abs(event.wall_time_ns - time.time_ns()) < 30e9
        last[topic] = event.sequence
    assert set(last) >= {b"orientation", b"spot", b"trajectory", b"status", b"raw.head", b"raw.wheel"}


def test_eight_subscribers_get_every_spot_while_a_ninth_never_reads(daemon):
    daemon.start("--simulate")
    hung = daemon.client("watch", "raw.head")
    hung.stdout.readline()
    hung.send_signal(signal.SIGSTOP)
    deaf = daemon.context.socket(zmq.SUB)
    deaf.setsockopt(zmq.RCVHWM, 1)
    deaf.connect(f"ipc://{daemon.dir}/stream")
    deaf.subscribe("")

    for socket in [daemon.subscribe("spot") for _ in range(8)]:
        spots = list(itertools.islice(events(socket), 1600))
        assert set(np.diff([event.sequence for event in spots])) == {1}
        assert np.diff([event.device_time_s for event in spots]) == pytest.approx(0.005)
    assert np.ptp([event.spot.x_mm for event in spots]) > 300
    assert SANITIZED or daemon.resident_mb() < 24


def test_a_resumed_viewer_shows_the_present(daemon):
    daemon.start("--simulate")
    viewer = daemon.client("watch", "spot", "--json", stderr=subprocess.DEVNULL)
    first = json.loads(viewer.stdout.readline())["sequence"]
    viewer.send_signal(signal.SIGSTOP)
    paused = daemon.wait_for("spot", lambda event: True).sequence
    resumed = daemon.wait_for("spot", lambda event: event.sequence > paused + 600).sequence
    viewer.send_signal(signal.SIGCONT)
    shown = list(
        itertools.takewhile(
            lambda sequence: sequence < resumed, (json.loads(line)["sequence"] for line in viewer.stdout)
        )
    )
    assert len(shown) < paused - first + 100


def test_raw_samples_can_be_saved_and_read_again(daemon, folder):
    (folder / "raw.csv").write_text(
        daemon.start("--simulate", "--speed", 4).ctl("watch", "raw.head", "--count", 300)
    )
    fused = tables.read(ctl("fuse", folder / "raw.csv", "--mag"))
    assert len(fused) == 300 and all(fused["simulated"] == 1)
