"""What a clinic's administrator relies on."""

import json
import os
import re
import signal
import socket
import subprocess

import pytest

from harness import (
    BUILD,
    PATIENCE_S,
    ROOT,
    SANITIZED,
    UNPRIVILEGED,
    command,
    ctl,
    ctl_json,
    free_port,
    refusal,
    run,
    until,
)

UNITS = ["sensord.service", "sensord-record.service", "sensord-gateway.service"]


def shell(script, **environment):
    return subprocess.check_output(
        ["bash", "-ec", script], text=True, env={**os.environ, **environment}, timeout=PATIENCE_S
    )


@pytest.mark.skipif(SANITIZED, reason="a plain program cannot link a sanitized library")
def test_an_installation_serves_by_itself(folder, daemon):
    prefix = folder / "usr"
    shell(f"cmake --install {BUILD} --prefix {prefix}")
    daemon.start("--simulate")
    example = shell(
        f"cd {folder}\n"
        f"cc {prefix}/share/doc/libsensord-dev/examples/spot.c $(pkg-config --cflags --libs sensord)\n"
        f"LD_LIBRARY_PATH=$(pkg-config --variable=libdir sensord) ./a.out {daemon.dir}",
        PKG_CONFIG_PATH=str(next(prefix.rglob("pkgconfig"))),
    )
    assert len(example.splitlines()) >= 20
    for unit in UNITS:
        path = prefix / "lib/systemd/system" / unit
        shell(f"systemd-analyze security --offline=true --threshold=20 {path}")
        path.write_text(re.sub(r"(?m)^(Exec\w+=)(sensord)", rf"\1{prefix}/bin/\2", path.read_text()))
        shell(f"systemd-analyze verify --man=no --recursive-errors=no {path}")
    assert (
        len(list(prefix.glob("share/man/*/*"))) == 5 and (prefix / "share/sensord/firmware/head.hex").exists()
    )


def test_the_commented_settings_are_real(folder):
    for name in ("sensord", "record", "gateway"):
        text = re.sub(r"(?m)^#(\w+ =)", r"\1", (ROOT / "packaging" / f"{name}.conf").read_text())
        (folder / name).write_text(re.sub(r"(?m)^listen.*", "", text))
    run("sensord", "--check", "--config", folder / "sensord")
    assert "not a database" in refusal(
        "--config", folder / "record", "--database", folder, program="sensord-record"
    )
    assert "walk.crt" in refusal("--config", folder / "gateway", "--inbox", folder, program="sensord-gateway")


def test_completion_knows_commands_and_options():
    def complete(*words):
        script = f"source {ROOT}/packaging/completion.bash; "
        script += f"COMP_WORDS=(sensorctl {' '.join(words)}); COMP_CWORD={len(words)}"
        return shell(
            script + '; _sensorctl; echo "${COMPREPLY[@]}"', PATH=f"{BUILD}/bin:/usr/bin:/bin"
        ).split()

    assert complete("pa") == ["patient"] and complete("patient", "e") == ["edit", "erase"]
    assert complete("patient", "erase", "--y") == ["--yes"] and complete("fuse", "--ma") == ["--mag"]


def test_sockets_readiness_watchdog_and_reload(daemon, folder, spawn):
    notify = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    notify.bind(str(folder / "notify"))
    notify.settimeout(PATIENCE_S)
    daemon.dir.mkdir()
    daemon.config.write_text("")
    activate = ["systemd-socket-activate", "-l", daemon.dir / "control", "-l", daemon.dir / "stream"]
    environment = ["-E", f"NOTIFY_SOCKET={folder}/notify", "-E", "WATCHDOG_USEC=2000000"]
    daemon.process = spawn("sensord", *daemon.arguments("--simulate"), before=activate + environment)
    until((daemon.dir / "stream").exists)
    assert ctl_json("status", "--runtime-dir", daemon.dir)["version"]
    assert {notify.recv(99) for _ in range(3)} == {b"READY=1", b"WATCHDOG=1"}
    for text in ("nonsense", "[head]\ngyro_range_dps = 2000"):
        daemon.config.write_text(text)
        daemon.process.send_signal(signal.SIGHUP)
        until(lambda: notify.recv(99) == b"READY=1")
    notify.close()
    daemon.wait_for("status", lambda event: event.status.head.gyro_range_dps == 2000)
    daemon.stop()
    assert (daemon.dir / "control").exists()


def test_other_rooms_need_a_key_on_the_list(daemon, folder):
    port, server, viewers = free_port(), folder / "server.key", folder / "viewers"
    ctl("key", "server", server)
    assert "there already" in refusal("key", "server", server)
    for name, *words in (["watcher"], ["leader", "--control"], ["stranger", "--viewers", folder / "other"]):
        ctl(
            "key",
            "viewer",
            folder / name,
            "--host",
            "127.0.0.1",
            "--port",
            port,
            "--server",
            server,
            "--viewers",
            viewers,
            *words,
        )
    assert (folder / "leader").stat().st_mode & 0o077 == 0
    network = f"[network]\nlisten = 127.0.0.1\nport = {port}\nviewers = {viewers}\n"
    daemon.start("--simulate", config=network + f"key = {server}").settled()

    assert len(ctl("watch", "spot", "--count", 20, "--remote", folder / "watcher").splitlines()) == 21
    assert "only watch" in refusal("exam", "start", "range", "--remote", folder / "watcher")
    assert ctl_json("exam", "start", "range", "--remote", folder / "leader")["state"] == "running"
    assert "key" in refusal("status", "--remote", folder / "stranger")
    assert "key" in refusal("watch", "spot", "--remote", folder / "stranger")

    watching = subprocess.Popen(
        command("sensorctl", "watch", "status", "--remote", folder / "watcher"),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    watching.stdout.readline()
    viewers.write_text(re.sub(r"(?m)^watch.*", "", viewers.read_text()))
    daemon.process.send_signal(signal.SIGHUP)
    assert "key" in watching.stderr.readline()
    watching.terminate()
    ctl("exam", "abort", "--remote", folder / "leader")

    daemon.config.write_text(network.replace("127.0.0.1", "0.0.0.0") + "key =")
    assert "only for loopback" in refusal(*daemon.arguments("--check"), program="sensord")


def test_the_doctor_names_each_fault_and_its_cure(clinic, daemon):
    def faults(**options):
        done = subprocess.run(
            [*options.get("before", ()), *command("sensorctl", "doctor", "--json", *clinic.places)],
            capture_output=True,
        )
        checks = json.loads(done.stdout)["checks"]
        assert all(check["advice"] for check in checks if check["level"] != "ok")
        found = {check["check"] for check in checks if check["level"] == "fault"}
        assert done.returncode == bool(found)
        return found

    assert faults() == {"service", "database"}
    daemon.state.mkdir()
    (daemon.state / "head-00000000000000000001.json").write_text('{"format": 1, "gyro_sc')
    clinic.add()
    daemon.start("--simulate").settled()
    assert faults() == {"head", "recorder"}
    daemon.stop()
    (daemon.state / "head-00000000000000000001.json").unlink(missing_ok=True)
    clinic.open()
    assert faults() == set()
    clinic.database.chmod(0o664)
    clinic.database.parent.chmod(0o755)
    assert faults() == {"permissions"}
    clinic.database.chmod(0o660)
    (daemon.dir / "control").chmod(0)
    assert faults(before=UNPRIVILEGED) == {"permissions"}
