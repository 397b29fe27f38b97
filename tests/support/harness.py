"""Runs the programs as a user would, and talks to the daemon as a stranger's client would."""
import json
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

import zmq

import sensord_pb2 as pb

BUILD = Path(os.environ["SENSORD_BUILD"])
ROOT = Path(__file__).resolve().parents[2]
SANITIZED = os.environ.get("SENSORD_SANITIZED") == "ON"
PATIENCE_S = 60

# Makes file permissions bind root too.
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.getuid() == 0 else []


def command(name, *words):
    return [str(BUILD / "bin" / name), *map(str, words)]


def run(name, *words, status=0, before=(), **options):
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    done = subprocess.run(
        [*before, *command(name, *words)], capture_output=True, text=True, timeout=PATIENCE_S, **options
    )
    assert done.returncode == status, done.stderr
    return done


def ctl(*words, **options):
    return run("sensorctl", *words, **options).stdout


def ctl_json(*words, **options):
    return json.loads(ctl(*words, "--json", **options))


def refusal(*words, program="sensorctl", status=1, **options):
    """The one line that a failing command prints."""
    lines = run(program, *words, status=status, **options).stderr.splitlines()
    assert len(lines) == 1, lines
    return lines[0]


def until(condition):
    """For what sends no event, such as a file or another process's state."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.02)
    return value


def free_port():
    """The next one is free too."""
    with socket.create_server(("127.0.0.1", 0)) as first, socket.socket() as second:
        port = first.getsockname()[1]
        return port if second.connect_ex(("127.0.0.1", port + 1)) else free_port()


class Daemon:
    def __init__(self, folder, spawn):
        self.dir, self.state, self.spawn = folder / "run", folder / "state", spawn
        self.config = folder / "sensord.conf"
        self.context = zmq.Context()
        self.context.setsockopt(zmq.RCVTIMEO, PATIENCE_S * 1000)
        self.context.setsockopt(zmq.LINGER, 0)
        self.process = None

    def arguments(self, *words):
        return ["--runtime-dir", self.dir, "--state-dir", self.state, "--config", self.config, *words]

    def start(self, *words, config="", before=()):
        self.config.write_text(config)
        self.process = self.spawn("sensord", *self.arguments(*words), before=before)
        self.control = self.socket(zmq.REQ, "control")
        self.ask(get_status={})
        return self

    def stop(self, how=signal.SIGTERM):
        process, self.process = self.process, None
        process.send_signal(signal.SIGCONT)
        process.send_signal(how)
        assert process.wait(PATIENCE_S) == (-how if how == signal.SIGKILL else 0)

    def socket(self, kind, name):
        socket = self.context.socket(kind)
        socket.setsockopt(zmq.RECONNECT_IVL, 10)
        socket.connect(f"ipc://{self.dir}/{name}")
        return socket

    def request(self, **what):
        self.control.send(pb.Request(**what).SerializeToString())
        return pb.Reply.FromString(self.control.recv())

    def ask(self, **what):
        reply = self.request(**what)
        assert not reply.HasField("error"), reply.error.message
        return reply

    def status(self):
        return self.ask(get_status={}).status

    def subscribe(self, *topics):
        socket = self.socket(zmq.SUB, "stream")
        socket.setsockopt(zmq.RCVHWM, 0)
        for topic in topics:
            socket.subscribe(topic)
        return socket

    def wait_for(self, topic, condition):
        deadline = time.monotonic() + 2 * PATIENCE_S
        with self.subscribe(topic) as socket:
            for event in events(socket):
                if condition(event):
                    return event
                assert time.monotonic() < deadline, "it never came true"

    def settled(self):
        self.wait_for("spot", lambda event: not event.quality.settling)
        return self

    def ctl(self, *words, **options):
        return ctl(*words, "--runtime-dir", self.dir, **options)

    def client(self, *words, **options):
        return self.spawn("sensorctl", *words, "--runtime-dir", self.dir, stdout=subprocess.PIPE, **options)

    def resident_mb(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1000


def events(socket):
    while True:
        yield pb.Event.FromString(socket.recv_multipart()[1])
