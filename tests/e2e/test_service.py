import json
import os
import signal
import socket
import subprocess
import sys

import pytest

import sensord_pb2 as pb
from harness import BUILD, ROOT, UNPRIVILEGED, ctl, refusal, run


def test_a_second_instance_is_refused_and_harms_nothing(daemon):
    daemon.start("--simulate")
    assert "already running" in refusal(*daemon.arguments("--simulate"), program="sensord")
    assert "streaming (simulated)" in daemon.ctl("status")


def test_it_tells_systemd_and_leaves_no_sockets(daemon, folder, monkeypatch):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(folder / "notify"))
        monkeypatch.setenv("NOTIFY_SOCKET", str(folder / "notify"))
        daemon.start("--simulate")
        assert systemd.recv(100) == b"READY=1"
        assert all(path.stat().st_mode & 0o007 == 0 for path in [daemon.dir, *daemon.dir.iterdir()])
        daemon.stop()
    assert [path.name for path in daemon.dir.iterdir()] == ["lock"]


def test_a_client_says_absent_forbidden_and_restarted(daemon):
    assert "not running" in refusal("status", "--runtime-dir", daemon.dir)
    assert "not running" in refusal("watch", "spot", "--runtime-dir", daemon.dir)
    daemon.start("--simulate")
    os.chmod(daemon.dir / "control", 0)
    assert "no permission" in refusal("status", "--runtime-dir", daemon.dir, before=UNPRIVILEGED)
    os.chmod(daemon.dir / "control", 0o660)

    watch = daemon.client("watch", "status", "--json", stderr=subprocess.PIPE)
    first = json.loads(watch.stdout.readline())["instance_id"]
    daemon.process.send_signal(signal.SIGSTOP)
    assert "does not answer" in refusal("status", "--runtime-dir", daemon.dir)
    assert "sends nothing" in watch.stderr.readline()
    daemon.process.kill()
    assert "not running" in watch.stderr.readline()
    daemon.start("--simulate")
    assert "restarted" in watch.stderr.readline()
    assert any(json.loads(line)["instance_id"] != first for line in watch.stdout)


@pytest.mark.parametrize(
    "example", [[BUILD / "examples/example-spot"], [sys.executable, "-B", ROOT / "clients/examples/spot.py"]]
)
def test_the_examples_print_spots(daemon, example):
    daemon.start("--simulate").wait_for("spot", lambda event: True)
    lines = subprocess.run(
        [*example, daemon.dir], capture_output=True, text=True, check=True, timeout=30
    ).stdout.splitlines()
    assert len(lines) == 20 and all(
        abs(float(line.split()[0])) < 700 and line.endswith("simulated") for line in lines
    )


@pytest.mark.parametrize(
    "text, complaint",
    [
        ("[head]\n\ngyro_range = 500\n", ":3: gyro_range: there is no such key in [head]"),
        ("[screen]\ndistance_mm = far\n", ':2: distance_mm: "far" is not a number'),
        ("[screen]\ndistance_mm = nan\n", ":2: distance_mm:"),
        ("[head]\ngyro_range_dps = 300\n", ":2: gyro_range_dps: the gyro's range is"),
        ("[heads]\nusb_id = 1209:0001\n", ":2: usb_id: there is no section [heads]"),
        ("[head]\nusb_id = 1209\n", ":2: usb_id:"),
        ("[wheel]\nport\n", ":2: this is neither"),
        ("[wheel]\nport = a\nport = b\n", ":3: port: was set on line 2"),
        ("port = a\n", ":1: port: stands before any"),
        ("[wheel]\nport = " + "x" * 300, ":2: the line is longer"),
    ],
)
def test_a_mistake_in_the_configuration_is_named(folder, text, complaint):
    (folder / "c").write_text(text)
    assert f"{folder}/c{complaint}" in refusal("--config", folder / "c", "--check", program="sensord")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_configuration_as_people_save_it(folder, daemon, encoding):
    text = '; Süd\r\n[Screen]\r\n  Distance_MM = 2500,5 # measured\r\n  [HEAD]\r\n  button1 = "Nothing"\r\n'
    (folder / "saved").write_bytes(text.encode(encoding))
    daemon.start("--simulate", "--config", folder / "saved")
    assert daemon.status().screen.distance_mm == 2500.5


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["dance"],
        ["fuse"],
        ["fuse", "a", "b"],
        ["watch", "nothing"],
        ["status", "--loud"],
        ["spot", "a", "--distance", "-1"],
        ["spot", "a", "--distance"],
    ],
)
def test_wrong_usage_ends_with_2(words):
    assert "--help" in refusal(*words, status=2)


def test_every_command_has_help():
    names = [line[2:29].split() for line in ctl("--help").splitlines() if line.startswith("  ")]
    assert len(names) > 10
    for words in names:
        name = [word for word in words[:2] if word.replace("-", "").isalpha() and word.islower()]
        assert ctl(*name, "--help").startswith("usage: sensorctl " + name[0])
    assert "--simulate" in run("sensord", "--help").stdout


def test_bad_places_are_refused_at_the_start(daemon, folder):
    daemon.config.write_text("")
    assert "too long" in refusal("--runtime-dir", folder / ("x" * 120), program="sensord")
    assert "No such file" in refusal(*daemon.arguments("--replay", folder / "none.csv"), program="sensord")


def test_a_pseudo_terminal_serves_as_a_port(daemon):
    master, line = os.openpty()
    daemon.start(config=f"[wheel]\nport = {os.ttyname(line)}")
    assert daemon.status().wheel.state == pb.DEVICE_STATE_CONNECTING
    os.write(master, (ROOT / "tests/fuzz/corpus/frames/wheel").read_bytes())
    daemon.wait_for("status", lambda event: event.status.wheel.samples > 0)
    os.close(master)
    daemon.wait_for("status", lambda event: event.status.wheel.state == pb.DEVICE_STATE_ABSENT)
    os.close(line)
