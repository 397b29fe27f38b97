import json
import resource
import shutil
import signal
import sqlite3
import zlib

import pytest
import zmq

import sensord_pb2 as pb
from harness import ROOT, UNPRIVILEGED, ctl, events, refusal, until


def recorded(clinic):
    for (blob,) in clinic.sql("SELECT events FROM batches WHERE state = 'stored'"):
        yield from map(pb.Event.FromString, pb.Events.FromString(zlib.decompress(blob)).encoded)


def let_pass(daemon, count):
    """In samples, which come at 200 a second times the speed."""
    first = daemon.wait_for("spot", lambda event: True).sequence
    return daemon.wait_for("spot", lambda event: event.sequence >= first + count).sequence


def test_a_recorder_that_is_killed_again_and_again_loses_nothing(clinic, daemon):
    clinic.open("--all", speed=1)
    clinic.ctl("exam", "start", "tracing", "--shape", "line")
    for alive in (30, 140, 70, 200, 10):
        let_pass(daemon, alive)
        clinic.stop_recorder(signal.SIGKILL)
        let_pass(daemon, 400)
        clinic.record("--all")
    clinic.rescored(clinic.stored()["id"])
    last = let_pass(daemon, 1)
    clinic.stop_recorder()
    check = clinic.json("check")
    assert (check["ok"], check["missing"], check["recordings"]) == (True, 0, 1)
    spots = [event.sequence for event in recorded(clinic) if event.HasField("spot")]
    assert spots == list(range(1, len(spots) + 1)) and len(spots) >= last
    assert check["messages"] == sum(1 for _ in recorded(clinic))


def test_a_stopped_recorder_catches_up(clinic, daemon):
    clinic.open("--all", speed=10)
    clinic.recorder.send_signal(signal.SIGSTOP)
    clinic.recording(pb.RECORDER_STATE_ABSENT)
    clinic.recorder.send_signal(signal.SIGCONT)
    clinic.recording()
    clinic.stop_recorder()
    assert clinic.json("check")["missing"] == 0


def test_what_cannot_be_refilled_is_a_gap(clinic, daemon):
    """The daemon keeps two minutes of the wall clock, or 16 MiB of a topic."""
    end_of_tape = "SELECT last_sequence FROM tapes WHERE topic = 'raw.head'"
    clinic.add()
    daemon.start("--simulate", "--speed", 2000)
    clinic.record("--all")
    until(lambda: clinic.sql(end_of_tape))
    clinic.stop_recorder(signal.SIGKILL)
    stored = clinic.sql(end_of_tape)[0][0]
    recall = {"topic": "raw.head", "first_sequence": 1}
    until(lambda: pb.Event.FromString(daemon.ask(recall=recall).events.encoded[0]).sequence > stored + 1000)
    clinic.record("--all")
    until(lambda: clinic.sql("SELECT 1 FROM batches WHERE state = 'lost'"))
    clinic.stop_recorder(signal.SIGKILL)
    daemon.stop()
    check = clinic.json("check")
    assert (
        check["ok"]
        and check["missing"] == clinic.sql("SELECT sum(count) FROM batches WHERE state = 'lost'")[0][0] > 0
    )


def test_a_recorder_that_is_outrun_still_ends_when_told(clinic, daemon):
    """Plays a daemon whose status topic has always gained two replies' worth."""

    def status(sequence):
        recorder = {"message": "x" * 100_000}
        return pb.Event(sequence=sequence, instance_id=1, status={"recorder": recorder}).SerializeToString()

    daemon.dir.mkdir()
    stream, control = daemon.context.socket(zmq.XPUB), daemon.context.socket(zmq.ROUTER)
    stream.bind(f"ipc://{daemon.dir}/stream")
    control.bind(f"ipc://{daemon.dir}/control")
    clinic.record("--all")
    stream.recv()
    stream.send_multipart([b"status", status(1)])
    pages = 0
    while clinic.recorder.poll() is None:
        if not control.poll(100):
            continue
        *sender, encoded = control.recv_multipart()
        request = pb.Request.FromString(encoded)
        reply, first = pb.Reply(id=request.id, instance_id=1, events={}), request.recall.first_sequence
        if request.recall.topic == "status":
            reply.events.encoded.extend(map(status, range(first, first + 3)))
            reply.events.newest_sequence = first + 5
            clinic.recorder.terminate()
            pages += 1
            assert pages <= 4, "two to catch up, and two before it ends"
        control.send_multipart([*sender, reply.SerializeToString()])
    assert pages == 4 and clinic.json("check")["messages"] == 12


def test_an_exam_from_before_the_recorder_started_is_fetched(clinic, daemon):
    clinic.add()
    daemon.start("--simulate", "--speed", 20)
    scores = clinic.json("exam", "run", "jumps")["scores"]
    clinic.record()
    assert clinic.rescored(clinic.stored()["id"])["scores"] == scores


def test_check_finds_holes_and_damage(clinic, daemon):
    clinic.open("--all", speed=1)
    spot = "(SELECT id FROM tapes WHERE topic = 'spot')"
    until(lambda: len(clinic.sql(f"SELECT id FROM batches WHERE tape_id = {spot}")) > 2)
    clinic.stop_recorder()
    batch, count = clinic.sql(f"SELECT id, count FROM batches WHERE tape_id = {spot} ORDER BY id")[1]
    clinic.sql("UPDATE batches SET events = substr(events, 1, 40) WHERE id = ?", batch)
    assert "damaged" in clinic.refusal("check")
    clinic.sql("DELETE FROM batches WHERE id = ?", batch)
    assert clinic.json("check")["missing"] == count


def test_a_full_disk_is_told_and_then_made_up_for(clinic, daemon):
    clinic.open("--all", speed=2)
    before = clinic.json("check")["messages"]
    unlimited = resource.prlimit(clinic.recorder.pid, resource.RLIMIT_FSIZE, (4096, resource.RLIM_INFINITY))
    assert "disk" in clinic.recording(pb.RECORDER_STATE_FAILING).recorder.message
    assert "disk" in clinic.refusal("exam", "start", "jumps", status=0)
    assert clinic.json("check")["messages"] >= before
    resource.prlimit(clinic.recorder.pid, resource.RLIMIT_FSIZE, unlimited)
    clinic.rescored(clinic.stored()["id"])
    assert clinic.json("check")["missing"] == 0


def test_a_read_only_database_is_refused_for_writing_and_still_read(clinic):
    clinic.add()
    assert clinic.database.stat().st_mode & 0o777 == 0o660
    clinic.database.chmod(0o440)
    clinic.database.parent.chmod(0o550)
    assert "read-only" in clinic.refusal(program="sensord-record", before=UNPRIVILEGED)
    assert "read-only" in clinic.refusal("patient", "add", "B", before=UNPRIVILEGED)
    assert clinic.json("check", before=UNPRIVILEGED)["patients"] == 1
    clinic.database.parent.chmod(0o750)


def test_recordings_keep_to_their_limit_and_exams_stay(clinic, daemon):
    exam = clinic.open("--all", "--max-mb", "0.5").exam("jumps")
    let_pass(daemon, 4000)
    clinic.stop_recorder()
    assert 0 < clinic.sql("SELECT sum(size) FROM batches WHERE expires")[0][0] <= 500_000
    assert clinic.json("check")["missing"] == 0
    daemon.stop()
    clinic.sql("UPDATE batches SET stored_s = stored_s - 8 * 86400")
    clinic.record()
    until(lambda: not clinic.sql("SELECT 1 FROM batches WHERE expires"))
    clinic.rescored(exam["id"])


@pytest.mark.parametrize("tells_daemon", [True, False])
def test_erasing_leaves_nothing_and_no_refill_brings_it_back(clinic, daemon, tells_daemon):
    clinic.open("--all", speed=8)
    gone, kept = clinic.add("Zzyzx Erasmus", "--notes", "Qwertyuiop"), clinic.add("Kept")
    exam = clinic.exam("pursuit", "--patient", kept, "--duration", 1)
    clinic.ctl("exam", "note", clinic.exam("pursuit", "--patient", gone, "--duration", 1)["id"], "Asdfghjkl")
    clinic.stop_recorder(signal.SIGKILL)
    clinic.ctl("exam", "run", "pursuit", "--duration", 1, "--runtime-dir", daemon.dir)
    assert "--yes" in clinic.refusal("patient", "erase", gone, status=2)
    places = clinic.places if tells_daemon else ["--database", clinic.database]
    ctl("patient", "erase", gone, "--yes", *places)
    clinic.record("--all")
    daemon.wait_for(
        "status", lambda event: event.status.patient_id == 0 and event.status.recorder.exam_sequence
    )
    clinic.stop_recorder()
    assert {event.patient_id for event in recorded(clinic)} == {0, kept}
    assert [e["id"] for e in clinic.json("exam", "list")] == [exam["id"]]
    on_disk = b"".join(path.read_bytes() for path in clinic.database.parent.iterdir()).lower()
    assert b"kept" in on_disk and not any(word in on_disk for word in (b"zzyzx", b"qwertyuiop", b"asdfghjkl"))
    recalled = map(pb.Event.FromString, daemon.ask(recall={"topic": "exam"}).events.encoded)
    assert {event.patient_id for event in recalled if event.HasField("exam")} == {kept}
    assert clinic.json("check")["missing"] == 0 and clinic.add("New") > kept


def test_a_backup_of_a_live_database_is_whole(clinic, folder):
    exam = clinic.open("--all", speed=10).exam("pursuit", "--duration", 2)
    assert "already writing" in clinic.refusal(program="sensord-record")
    assert "itself" in clinic.refusal("backup", clinic.database)
    clinic.ctl("backup", folder / "copy.db")
    clinic.places = ["--database", folder / "copy.db"]
    assert clinic.json("check")["ok"] and clinic.rescored(exam["id"])


def test_patients_are_found_and_edited(clinic):
    first = clinic.add("Łucja Żółć", "--born", "1980-02-29")
    clinic.add("100% _' OR 1=1; --")
    assert [p["id"] for p in clinic.json("patient", "find", "ZOLC", "lucja")] == [first]
    assert [len(clinic.json("patient", "find", word)) for word in ("%", "1980", "nobody")] == [1, 1, 0]
    edited = clinic.json("patient", "edit", first, "--level", 3)
    assert (edited["level"], edited["born"]) == (3, "1980-02-29")
    assert "real date" in clinic.refusal("patient", "edit", first, "--born", "1981-02-29")
    assert "needs a name" in clinic.refusal("patient", "add", " ")
    assert len(clinic.json("patient", "list")) == 2


def test_a_newer_or_foreign_database_is_refused_untouched(clinic, folder):
    clinic.add()
    clinic.sql("PRAGMA user_version = 999")
    before = clinic.database.read_bytes()
    assert "newer sensord" in clinic.refusal(program="sensord-record")
    assert "newer sensord" in clinic.refusal("patient", "add", "B")
    assert clinic.database.read_bytes() == before
    sqlite3.connect(folder / "other.db").execute("CREATE TABLE t (x)").connection.close()
    (folder / "text.db").write_text("This is no database. " * 20)
    for name in ("other.db", "text.db"):
        assert "not a database" in refusal("--database", folder / name, program="sensord-record")
    assert "no database" in refusal("check", "--database", folder / "absent.db")


@pytest.mark.parametrize(
    "old", sorted((ROOT / "tests/formats").glob("clinic-*.db")), ids=lambda path: path.stem
)
def test_every_schema_opens_whole(clinic, old):
    clinic.database.parent.mkdir()
    shutil.copy(old, clinic.database)
    check = clinic.json("check")
    assert check["ok"] and check["schema"] >= int(old.stem.split("-")[1])
    assert clinic.json("patient", "show", 1)["name"] == "Demo Patient"
    stored, again = clinic.json("exam", "show", 1), clinic.json("exam", "rescore", 1)
    assert stored["scores"]["standing.kyphosis_deg"] == pytest.approx(40, abs=1)
    assert again["scores"] == pytest.approx(stored["scores"], abs=0.5)
    if old.stem != "clinic-1":
        assert clinic.json("exam", "rescore", 2)["scores"]["cadence_spm"] == pytest.approx(110, abs=1)
        assert len(clinic.json("link", "list")) == 1
        assert json.loads(clinic.ctl("shape", "show", "Hook"))["width_mm"] == 50
        assert len(json.loads(clinic.ctl("protocol", "show", "Short"))["exams"]) == 2


def test_the_recorder_waits_for_its_daemon_and_outlives_it(clinic, daemon):
    clinic.record("--all")
    until(clinic.database.exists)
    for _ in range(2):
        daemon.start("--simulate")
        clinic.recording()
        with daemon.subscribe("spot") as socket:
            next(events(socket))
        daemon.stop()
    clinic.stop_recorder()
    check = clinic.json("check")
    assert (check["recordings"], check["missing"]) == (2, 0)
