"""A gateway on loopback, with a recorder and one patient behind it."""

import http.client
import json
import signal
import ssl
from urllib.parse import urlsplit

from harness import PATIENCE_S, until


class Gateway:
    def __init__(self, clinic, folder, spawn):
        self.clinic, self.spawn, self.port = clinic, spawn, 0
        self.inbox, self.state = folder / "inbox", folder / "gateway"
        self.places = ["--inbox", self.inbox, "--state-dir", self.state, "--config", "/dev/null"]
        self.patient = clinic.add("Walker Secret")
        clinic.record("--inbox", self.inbox)
        until(lambda: clinic.sql("SELECT 1 FROM settings"))

    def start(self, *words):
        address = self.inbox / "address"
        address.unlink(missing_ok=True)
        quick = ["--patience-s", 3, "--push-quiet-s", 1]
        self.process = self.spawn("sensord-gateway", *self.places, "--port", self.port, *quick, *words)
        until(address.exists)
        self.port = self.port or urlsplit(address.read_text()).port
        return self

    def stop(self, how=signal.SIGTERM):
        if self.process.poll() is None:
            self.process.send_signal(how)
            assert self.process.wait(PATIENCE_S) == (-how if how == signal.SIGKILL else 0)

    def link(self, *words):
        link = self.clinic.json(
            "link", "add", *(words if "--self-check" in words else (self.patient, *words))
        )
        return {**link, "token": link["url"].split("#")[1]}

    def connect(self):
        trust = ssl.create_default_context(cafile=self.state / "generated.pem")
        return http.client.HTTPSConnection("localhost", self.port, context=trust, timeout=PATIENCE_S)

    def ask(self, path, token="", body=None, connection=None, **headers):
        connection = connection or self.connect()
        connection.request(
            "GET" if body is None else "POST", path, body, {"Authorization": "Bearer " + token, **headers}
        )
        response = connection.getresponse()
        text = response.read().decode()
        return response.status, json.loads(text) if "json" in response.headers["Content-Type"] else text

    def waiting(self):
        return [path for path in self.inbox.iterdir() if path.suffix in (".walk", ".push")]

    def walks(self):
        until(lambda: not self.waiting())
        exams = self.clinic.json("exam", "list")
        return [self.clinic.json("exam", "show", exam["id"]) for exam in exams]
