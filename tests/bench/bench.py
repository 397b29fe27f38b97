"""Measures speed and memory against their targets. Names of parts may be given; `soak` runs only if named."""

import contextlib
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("SENSORD_BUILD", str(ROOT / "build"))
sys.path += [str(ROOT / "tests/support"), os.environ["SENSORD_BUILD"] + "/python"]

import numpy as np  # noqa: E402

import tables  # noqa: E402
import walks  # noqa: E402
from clinic import Clinic  # noqa: E402
from harness import BUILD, Daemon, command  # noqa: E402

missed = []


def report(what, value, target, detail=""):
    missed.extend([what] if value > target else [])
    print(
        f"{'ok    ' if value <= target else 'MISSED'} {what}: {value:.4g} (at most {target}) {detail}",
        flush=True,
    )


def cost(words, runs=3):
    """The least seconds of some runs, and the peak memory in MB."""
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        done = subprocess.run(
            ["/usr/bin/time", "-f%M", *words], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True
        )
        seconds.append(time.perf_counter() - start)
    return min(seconds), int(done.stderr.split()[-1]) / 1000


def status_of(process, key):
    paths = Path(f"/proc/{process.pid}/task").glob("*/status")
    return [int(re.search(rf"^{key}:\s+(\d+)", path.read_text(), re.M)[1]) for path in paths]


def latency(clinic, folder):
    for count in (1, 8, 32):
        words = [BUILD / "tests/bench.latency", BUILD / "bin/sensord", folder, str(count)]
        ours, ours_p99, bare, bare_p99 = map(
            float, subprocess.check_output(words, stderr=subprocess.DEVNULL).split()
        )
        detail = f"{ours:.0f} us against {bare:.0f}; p99 {ours_p99:.0f} against {bare_p99:.0f}"
        report(f"latency over a bare relay's, subscribers: {count}", ours / bare, 1.25, detail)


def instructions(clinic, folder):
    out = folder / "callgrind"
    words = [
        "valgrind",
        "-q",
        "--tool=callgrind",
        "--collect-atstart=no",
        "--compress-strings=no",
        f"--callgrind-out-file={out}",
    ]
    samples = int(
        subprocess.check_output([*words, BUILD / "tests/bench.sample", folder], stderr=subprocess.DEVNULL)
    )
    profile = out.read_text()
    report("instructions for a sample", int(re.search(r"^summary: (\d+)", profile, re.M)[1]) / samples, 10000)
    costs = re.findall(r"^cfn=(?:malloc|calloc|realloc)\ncalls=.*\n\S+ (\d+)", profile, re.M)
    report("instructions spent on allocating", sum(map(int, costs)), 0)


def fuse(clinic, folder):
    columns = tables.head_turn(3600, 200)
    for axis, rate in (("gx", 0.9), ("gy", 1.3), ("gz", 0.7)):
        columns[axis] += 0.2 * np.cos(rate * columns["t"])
    (folder / "hour.csv").write_text(tables.text(columns))
    ours = cost(command("sensorctl", "fuse", folder / "hour.csv"))[0]
    awk = cost(
        ["mawk", "-F,", '{ printf "%.6f,%.6f,%.6f,%.6f,%.6f\\n", $1, $2, $3, $4, $5 }', folder / "hour.csv"]
    )[0]
    report("fuse on an hour, over mawk", ours / awk, 1.0, f"{ours:.2f} s against {awk:.2f}")


def memory(clinic, folder):
    daemon = clinic.daemon.start("--simulate")
    watchers = [
        clinic.spawn("sensorctl", "watch", "spot", "--runtime-dir", daemon.dir, stdout=subprocess.DEVNULL)
        for _ in range(32)
    ]
    time.sleep(135)
    assert all(watcher.poll() is None for watcher in watchers)
    private = status_of(daemon.process, "RssAnon")[0] * 1.024e-3
    report(
        "resident MB, buffer full, 32 subscribers",
        status_of(daemon.process, "VmHWM")[0] * 1.024e-3,
        24,
        f"{private:.1f} MB of it private",
    )


def idle(clinic, folder):
    daemon = clinic.daemon.start()
    daemon.control.close()
    time.sleep(2)
    before = sum(status_of(daemon.process, "voluntary_ctxt_switches"))
    time.sleep(10)
    report(
        "wake-ups a second when idle",
        (sum(status_of(daemon.process, "voluntary_ctxt_switches")) - before) / 10,
        1.5,
    )


def gait(clinic, folder):
    costs = []
    for minutes in (6, 60):
        (folder / "walk.csv").write_text(walks.table(walks.walk(seconds=60 * minutes, jitter=0.03)))
        costs.append(cost(command("sensorctl", "gait", folder / "walk.csv")))
    report(
        "gait on an hour, over six minutes",
        costs[1][0] / costs[0][0],
        12,
        f"{costs[1][0]:.2f} s, {costs[1][1]:.0f} MB",
    )


def scale(clinic, folder):
    """The usual size, and ten times that: patients, and an exam's minutes."""
    clinic.open(speed=200)
    costs = []
    for patients, minutes in ((1000, 10), (10000, 100)):
        numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)"
        clinic.sql(
            numbers
            + " INSERT OR IGNORE INTO patients (id, name, folded) SELECT i, 'P' || i, 'p' || i FROM n",
            patients,
        )
        clinic.ctl(
            "exam", "start", "pursuit", "--duration", 30 * minutes, "--repeats", 2, "--patient", patients
        )
        exam = clinic.stored()["id"]
        jobs = [
            ("exam", "rescore", exam),
            ("export", "samples", exam),
            ("check",),
            ("patient", "find", "p77"),
            ("report", "visit", patients, "-"),
        ]
        costs.append(
            {" ".join(map(str, job[:2])): cost(command("sensorctl", *job, *clinic.places), 1) for job in jobs}
        )
    for (name, usual), large in zip(costs[0].items(), costs[1].values()):
        report(f"{name}, time at ten times the size", large[0] / usual[0], 14, f"{large[0]:.2f} s")
        report(f"{name}, memory at ten times the size", large[1] / usual[1], 1.5, f"{large[1]:.0f} MB")


def frames(clinic, folder):
    from desktop import Desktop

    def drawn(speed, seconds):
        clinic.open(speed=speed)
        with open(folder / "frames", "w+") as log:
            viewer = clinic.spawn(
                "sensord-view", "--patient", "--mute", *clinic.places, stdout=log, env=environment
            )
            time.sleep(2)
            clinic.ctl("exam", "run", "pursuit", "--duration", seconds, "--level", 3)
            viewer.terminate()
            viewer.wait()
            log.seek(0)
            rows = np.array(
                re.findall(r"frame at (\S+) s took (\d+) us, spot (\d+) us old", log.read()), float
            )
        clinic.stop_recorder()
        clinic.daemon.stop()
        return rows[(rows[:, 0] > 3) & (rows[:, 0] < seconds)]

    with contextlib.closing(Desktop(folder, "1920x1080")):
        environment = {**os.environ, "G_MESSAGES_DEBUG": "sensord-view"}
        long, live = drawn(20, 600), drawn(1, 10)
    start, end = (statistics.median(part[:, 1]) for part in (long[long[:, 0] < 60], long[long[:, 0] > 540]))
    report(
        "a frame after ten minutes, over one at the start",
        end / start,
        2,
        f"{end:.0f} us against {start:.0f}",
    )
    median_ms, p99_ms = np.percentile(live[:, 2], [50, 99]) / 1000
    print(f"       the spot's age when its frame is done: {median_ms:.1f} ms; p99 {p99_ms:.1f}")


def soak(clinic, folder):
    """24 hours of both devices. The devices' clocks wrap 20 times, and their counters 260."""
    clinic.open(speed=10000)
    daemon, marks = clinic.daemon, []
    first = daemon.wait_for("raw.head", lambda event: True)
    while (status := daemon.status()).head.samples < 24 * 3600 * 200:
        clinic.ctl("watch", "spot", "--count", 50, "--all")
        clinic.ctl("exam", "run", "spine" if len(marks) % 2 else "range", "--repeats", 1)
        processes = (daemon.process, clinic.recorder)
        marks.append(
            [
                *(status_of(p, "RssAnon")[0] / 1000 for p in processes),
                *(len(os.listdir(f"/proc/{p.pid}/fd")) for p in processes),
            ]
        )
        time.sleep(1)
    # In the first half, the buffer of recent events is still filling.
    early, late = (np.median(part, axis=0) for part in np.array_split(marks, 4)[2:])
    for name, before, after in zip(
        ("daemon's MB", "recorder's MB", "daemon's descriptors", "recorder's descriptors"), early, late
    ):
        report(
            f"soak: growth of the {name}",
            after - before,
            3,
            f"{after:.0f} at the end, after {len(marks)} exams",
        )
    last = daemon.wait_for("raw.head", lambda event: True)
    report(
        "soak: seconds between the clock and the count",
        abs(last.device_time_s - first.device_time_s - (last.sequence - first.sequence) / 200),
        0.1,
    )
    report(
        "soak: samples lost and restarts",
        sum(d.lost_in_transit + d.lost_in_device + d.restarts for d in (status.head, status.wheel)),
        0,
    )


def main(names):
    for part in [globals()[name] for name in names] or (
        latency,
        instructions,
        fuse,
        gait,
        idle,
        frames,
        scale,
        memory,
    ):
        processes = []

        def spawn(program, *words, before=(), **options):
            processes.append(subprocess.Popen(command(program, *words), stderr=subprocess.DEVNULL, **options))
            return processes[-1]

        with tempfile.TemporaryDirectory(prefix="sensord-") as name:
            try:
                part(Clinic(Daemon(Path(name), spawn), Path(name), spawn), Path(name))
            finally:
                for process in processes:
                    process.kill()
                    process.wait()
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
