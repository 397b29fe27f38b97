import signal

import numpy as np

import tables
import walks
from desktop import colour_share
from gateway import Gateway
from harness import ctl, free_port, refusal, until

BLUE, ORANGE, CORRIDOR = "56b4e9", "ffa020", "39424c"


def exits_of(exam):
    return next((score.value for score in exam.scores if score.name == "exits"), 0)


def path_of(viewer):
    """The bounds of the spot's path, as shares of the picture."""
    pixels = viewer.pixels("Patient's screen")
    height, width, _ = pixels.shape
    rows, columns = np.nonzero(np.abs(pixels[: height * 4 // 5] - [0x56, 0xB4, 0xE9]).max(axis=2) < 60)
    return np.array([columns.min() / width, columns.max() / width]) if len(rows) else None


def test_viewers_agree_and_one_may_die(clinic, view):
    clinic.open(speed=1, simulation="tremor_deg=0.4")
    patient = clinic.add("First")
    screen, doomed = view("--patient", "--windowed"), view()
    doomed.click("First")
    clinic.daemon.wait_for("status", lambda event: event.status.patient_id == patient)
    clinic.ctl("exam", "start", "tracing", "--shape", "zigzag", "--width", 30)
    clinic.exam_event(lambda exam: exam.progress > 0.3 and exits_of(exam) > 0)
    doomed.key("alt+2", "F6")
    doomed.find("Resume")
    late = view("--database", "/nonexistent/clinic.db")
    late.find("Tracing: Zigzag")
    late.find("Resume")
    assert not late.shows("First")
    paths = [
        until(lambda: [path_of(v.front())] if path_of(v.front()) is not None else None)[0]
        for v in (screen, doomed, late)
    ]
    widths = [right - left for left, right in paths]
    assert min(widths) > 0.1 and np.ptp(widths) < 0.03
    until(lambda: colour_share(screen.front().pixels(), ORANGE) > 0)
    assert colour_share(screen.pixels(), CORRIDOR) > 0.01

    late.front().click("The shape", "check box")
    late.click("Excursions", "check box")
    until(lambda: colour_share(screen.front().pixels(), ORANGE) == 0)
    assert colour_share(screen.pixels(), CORRIDOR) < 0.003 and colour_share(screen.pixels(), BLUE) > 0

    late.front().key("F6")
    clinic.exam_event(lambda exam: exam.measuring)
    doomed.process.send_signal(signal.SIGKILL)
    doomed.process.wait()
    exam = clinic.stored()
    assert exam["state"] == "done" and clinic.rescored(exam["id"])
    late.find(f"{exam['scores']['duration_s']:.2f} s")

    clinic.ctl("patient", "select", clinic.add("Second"))
    until(lambda: colour_share(screen.front().pixels(), BLUE) == 0)
    late.find("Pick an exam")


def test_the_console_says_what_is_wrong_and_recovers(clinic, daemon, view, folder):
    clinic.add("Kept")
    console = view()
    console.find("The measuring service is away")
    console.click("Kept")
    console.find("Save Changes")
    (folder / "head.csv").write_text(tables.text(tables.head_turn()))
    daemon.start("--replay", folder / "head.csv")
    console.find("Wheel: not plugged in")
    console.find("Exams are not being recorded")
    daemon.process.send_signal(signal.SIGSTOP)
    console.key("F5", "alt+3")
    console.find("No Exams Yet")
    console.find("The measuring service is away")
    daemon.stop(signal.SIGKILL)
    clinic.open(speed=2)
    console.find("Recording: on")
    console.find("Simulated", "label")
    daemon.wait_for("status", lambda event: event.status.patient_id == 1)
    console.process.send_signal(signal.SIGSTOP)
    daemon.stop()
    daemon.start("--simulate")
    console.process.send_signal(signal.SIGCONT)
    daemon.wait_for("status", lambda event: event.status.patient_id == 1)


def test_eyes_shut_exams_have_sound(clinic, view, desktop):
    clinic.open(speed=3)
    desktop.sound.write_bytes(b"")
    view("--patient")
    clinic.exam("position", "--parts", "left", "--repeats", 1)
    until(lambda: desktop.sound.stat().st_size >= 3 * 32000)
    notes = np.fromfile(desktop.sound, np.int16)[:48000].reshape(6, -1)
    assert list(np.abs(np.fft.rfft(notes)).argmax(axis=1) * 6) == [600, 900, 600, 402, 1200, 1200]


def test_every_control_has_a_name_and_the_window_fits(clinic, view):
    clinic.open(speed=20).exam("pursuit", "--duration", 1, "--patient", clinic.add())
    console = view()
    for page, sign in enumerate(["Save Changes", "Start", "Visit PDF", "Undo", "Begin"], 1):
        console.key(f"alt+{page}")
        console.find(sign)
        assert console.shows("Save Changes") == (page == 1)
        roles = {"push button", "check box", "combo box", "spin button", "slider", "text", "list item"}
        unnamed = [w.parent.name for w, name in console.widgets() if w.getRoleName() in roles and not name]
        assert all(unnamed), "only a part of a named control may go without"
        width, height = console.image().size
        assert width <= 1366 and height <= 720


def test_without_a_display_it_says_so():
    assert "display" in refusal(program="sensord-view", env={"GDK_BACKEND": "x11"})


def test_a_link_is_made_and_a_new_walk_is_marked(clinic, view, folder, spawn):
    gateway = Gateway(clinic, folder, spawn).start()
    console = view()
    console.click("Walker")
    console.click("New Link")
    token = console.find("https://").name.split("#")[1]
    console.dialog()
    console.key("Escape")
    assert gateway.ask("/api/walk", token, walks.table(walks.walk(104)))[0] == 200
    console.front().find("New walk")
    console.key("alt+3")
    cadence = gateway.walks()[0]["scores"]["cadence_spm"]
    assert abs(cadence - 104) < 0.5 and console.find(f"{cadence:.1f} /min")
    assert colour_share(console.pixels("Stored exam"), "0072b2") > 0.001
    console.key("alt+1")
    until(lambda: not console.shows("New walk"))
    console.click("Withdraw")
    until(lambda: gateway.ask("/api/link", token)[0] != 200)
    gateway.stop()


def test_a_console_in_another_room_steers_by_its_key(daemon, desktop, folder):
    port, keys = free_port(), ["--server", folder / "server.key", "--viewers", folder / "viewers"]
    ctl("key", "server", folder / "server.key")
    ctl("key", "viewer", folder / "room.key", "--control", "--host", "127.0.0.1", "--port", port, *keys)
    network = f"listen = 127.0.0.1\nport = {port}\nkey = {folder}/server.key\nviewers = {folder}/viewers"
    daemon.start("--simulate", "--speed", 3, config="[network]\n" + network).settled()
    console = desktop.open("--remote", folder / "room.key", "--database", folder / "none.db")
    console.find("Head sensor: ready")
    console.key("F5")
    console.find("Smoothness")
    assert colour_share(console.pixels("Result"), "0072b2") > 0.001
    console.close()
