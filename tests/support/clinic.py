"""A daemon, a recorder and their database."""

import contextlib
import json
import signal
import sqlite3

import sensord_pb2 as pb
from harness import PATIENCE_S, ctl, refusal


class Clinic:
    def __init__(self, daemon, folder, spawn):
        self.daemon, self.folder, self.spawn = daemon, folder, spawn
        self.database = folder / "records" / "clinic.db"
        self.places = ["--runtime-dir", daemon.dir, "--database", self.database]
        self.recorder = None

    def open(self, *words, speed=20, simulation=""):
        self.daemon.start("--simulate", "--speed", speed, config="[simulation]\n" + simulation).settled()
        self.record(*words)
        self.recording()
        return self

    def record(self, *words, **options):
        self.recorder = self.spawn("sensord-record", *self.places, "--config", "/dev/null", *words, **options)

    def recording(self, state=pb.RECORDER_STATE_KEEPING_UP):
        return self.daemon.wait_for("status", lambda event: event.status.recorder.state == state).status

    def stop_recorder(self, how=signal.SIGTERM, status=0):
        recorder, self.recorder = self.recorder, None
        recorder.send_signal(signal.SIGCONT)
        recorder.send_signal(how)
        assert recorder.wait(PATIENCE_S) == (-how if how == signal.SIGKILL else status)

    def ctl(self, *words, **options):
        return ctl(*words, *self.places, **options)

    def json(self, *words, **options):
        return json.loads(self.ctl(*words, "--json", **options))

    def refusal(self, *words, **options):
        return refusal(*words, *self.places, **options)

    def add(self, name="Test Patient", *words):
        return self.json("patient", "add", name, *words)["id"]

    def exam(self, *words):
        """Runs one to its end, and checks that its samples give the same result again."""
        exam = self.json("exam", "run", *words)
        assert self.rescored(exam["id"])["scores"] == exam["scores"]
        return exam

    def rescored(self, exam_id):
        again = self.json("exam", "rescore", exam_id)
        assert again["same"] and again["missing"] == 0 and again["samples"] > 0
        return again

    def exam_event(self, condition):
        return self.daemon.wait_for("exam", lambda event: condition(event.exam)).exam

    def stored(self):
        """The last exam, once all that the daemon has said of it is on disk."""
        self.daemon.wait_for("status", lambda event: not event.status.examining)
        last = next(e for e in self.daemon.ask(get_state={}).state.latest if e.HasField("exam")).sequence
        self.daemon.wait_for("status", lambda event: event.status.recorder.exam_sequence >= last)
        return self.json("exam", "show", self.json("exam", "list")[-1]["id"])

    def sql(self, query, *values):
        with contextlib.closing(sqlite3.connect(self.database, timeout=PATIENCE_S)) as database, database:
            return database.execute(query, values).fetchall()
