import contextlib
import hashlib
import http.client
import io
import json
import resource
import signal
import socket
import subprocess
import zipfile
from pathlib import Path

import pytest
from pytest import approx

from harness import PATIENCE_S, refusal, until
from walks import table, walk

WALK = table(walk(104, 10, 50))
TLS_ALERT = b"\x15"


def test_a_walk_is_confirmed_on_disk_and_stored_once(gateway, clinic):
    token = gateway.link("--seconds", 20)["token"]
    assert gateway.ask("/api/link", token)[1]["walk_s"] == 20
    clinic.stop_recorder()
    for _ in range(2):
        status, summary = gateway.ask("/api/walk", token, WALK)
        assert (status, summary["stored"], summary["cadence_spm"]) == (200, True, approx(104, abs=1))
    gateway.stop(signal.SIGKILL)
    assert len(gateway.waiting()) == 1
    everything = b"".join(
        path.read_bytes() for path in [*gateway.inbox.iterdir(), *clinic.database.parent.iterdir()]
    )
    assert (
        token.encode() not in everything and hashlib.sha256(token.encode()).hexdigest().encode() in everything
    )
    assert not any(b"Secret" in path.read_bytes() for path in gateway.inbox.iterdir())
    clinic.record("--inbox", gateway.inbox)
    (stored,) = gateway.walks()
    assert stored["patient_id"] == gateway.patient and stored["scores"]["steps"] == summary["steps"]
    assert gateway.start().ask("/api/walk", token, WALK)[0] == 200 and len(gateway.walks()) == 1


def test_wrong_expired_and_revoked_links_and_the_self_check(gateway, clinic):
    revoked, check = gateway.link(), gateway.link("--self-check")
    clinic.ctl("link", "revoke", revoked["id"])
    for token in ("", "../address", gateway.link("--days", 0)["token"], revoked["token"]):
        assert gateway.ask("/api/walk", token, "t,x")[0] == gateway.ask("/api/link", token)[0] == 403
    assert [link["state"] for link in clinic.json("link", "list")] == ["revoked", "open", "expired"]
    clinic.stop_recorder()
    status, summary = gateway.ask("/api/walk", check["token"], WALK)
    assert (status, summary["stored"], gateway.waiting()) == (200, False, []) and summary["steps"] > 10
    assert gateway.ask("/push/" + check["token"], body='{"payload":[]}')[0] == 499
    assert 429 in [gateway.ask("/api/link", "guess")[0] for _ in range(30)]
    assert gateway.ask("/api/link", check["token"])[0] == 200 and gateway.ask("/address")[0] == 404


def test_the_sheet_holds_the_link(gateway, folder):
    link = gateway.link("--qr", folder / "code.png")
    read = subprocess.run(["zbarimg", "-q", "--raw", folder / "code.png"], capture_output=True, text=True)
    assert read.stdout.strip() == link["url"]


def test_pushed_messages_become_one_walk_without_place_or_device(gateway, clinic):
    path, rows = "/push/" + gateway.link()["token"], walk(96, 10, 50)
    clinic.stop_recorder()
    for second in [0, 2, 1, 3, 3, 4, 5, 6, 7, 9, 8]:
        payload = [
            {"name": "totalacceleration", "time": int(1.7e18 + t * 1e9), "values": dict(x=x, y=y, z=z)}
            for t, x, y, z in rows[50 * second : 50 * second + 50]
        ] + [{"name": "location", "time": 1, "values": {"latitude": 51.4779}}]
        assert (
            gateway.ask(
                path, body=json.dumps({"sessionId": "s", "deviceId": "PHONE-ID", "payload": payload})
            )[0]
            == 200
        )
        assert not any(
            word in p.read_bytes() for p in gateway.waiting() for word in (b"PHONE-ID", b"51.4779")
        )
    assert gateway.ask(path, body="nonsense") == (499, "this is not what Sensor Logger sends")
    clinic.record("--inbox", gateway.inbox)
    (stored,) = gateway.walks()
    assert stored["gait"]["input"]["samples"] == 500 and stored["scores"]["cadence_spm"] == approx(96, abs=1)


def test_erasing_clears_the_inbox(gateway, clinic):
    token = gateway.link()["token"]
    clinic.stop_recorder()
    assert gateway.ask("/api/walk", token, WALK)[0] == 200
    clinic.ctl("patient", "erase", gateway.patient, "--yes")
    assert [path.name for path in gateway.inbox.iterdir()] == ["address"]
    assert gateway.ask("/api/walk", token, "t,x")[0] == 403


def test_limits_of_size_and_rate_and_a_full_disk(gateway):
    token = gateway.link()["token"]
    assert gateway.ask("/api/walk", token, "", **{"Content-Length": str(17 << 20)})[0] == 413
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Accelerometer.csv", "\n" * (80 << 20))
    status, answer = gateway.ask("/api/walk", token, bomb.getvalue())
    assert status == 422 and "limit of 64 MiB" in answer["error"]
    gateway.inbox.rename(gateway.inbox.with_name("away"))
    assert gateway.ask("/api/walk", token, "t,x")[0] == 403
    gateway.inbox.with_name("away").rename(gateway.inbox)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", "t,ax,ay,az\n" + "".join(f"{i / 10},0,0,9\n" for i in range(1000)))
    unlimited = resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE, (15000, resource.RLIM_INFINITY))
    assert gateway.ask("/api/walk", token, packed.getvalue())[0] == 507 and gateway.waiting() == []
    resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE, unlimited)
    assert 429 in [gateway.ask("/api/walk", token, "")[0] for _ in range(15)]


def test_slow_senders_are_cut_off(gateway):
    slow = gateway.connect()
    slow.connect()
    slow.sock.sendall(b"POST /api/walk HTTP/1.1\r\nX: ")
    with pytest.raises(OSError):
        until(lambda: slow.sock.sendall(b"a"))


def test_an_address_gets_twelve_connections_and_idle_ones_give_way(gateway):
    def admitted():
        with contextlib.suppress(OSError):
            connection = gateway.connect()
            connection.connect()
            return connection

    token = gateway.link()["token"]
    gateway.stop()
    gateway.start("--patience-s", 600)
    crowd = [admitted() for _ in range(13)]
    assert all(crowd[:12]) and not crowd[12]
    gateway.stop()
    gateway.start()
    idle = [socket.create_connection(("127.0.0.1", gateway.port), PATIENCE_S) for _ in range(12)]
    assert all(connection.recv(100)[:1] in (b"", TLS_ALERT) for connection in idle)
    # A peer learns of the cut a moment before its place is free.
    assert gateway.ask("/api/link", token, connection=until(admitted))[0] == 200


def test_it_stays_on_loopback_and_works_behind_a_proxy(gateway):
    assert f"0100007F:{gateway.port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text()
    proxy = ["--plain", "--url", "https://clinic.example/walk"]
    assert "only for a proxy" in refusal(
        *gateway.places, *proxy, "--listen", "0.0.0.0", program="sensord-gateway"
    )
    own = gateway.state / "generated.pem"
    assert own.stat().st_mode & 0o077 == 0
    gateway.stop()
    assert gateway.start("--certificate", own, "--key", own).ask("/")[0] == 200
    gateway.stop()
    link = gateway.start(*proxy).link()
    assert link["url"].startswith("https://clinic.example/walk/#")
    plain = http.client.HTTPConnection("127.0.0.1", gateway.port)
    assert gateway.ask("/api/walk", link["token"], WALK, plain)[0] == 200
