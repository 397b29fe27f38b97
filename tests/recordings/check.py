"""Checks that need real recordings. usage: check.py BIN_DIR DATA_DIR"""
import io
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

BIN, DATA = map(Path, sys.argv[1:])
GYRO, MAG = ["gx", "gy", "gz"], ["mx", "my", "mz"]


def ctl(*words):
    return subprocess.run(
        [BIN / "sensorctl", *words], stdout=subprocess.PIPE, text=True, check=True, timeout=120
    ).stdout


def corrected(kind, learn_from, apply_to, scratch):
    ctl("calibrate", kind, "--file", learn_from, "--output", scratch / "calibration.json")
    return pd.read_csv(io.StringIO(ctl("correct", apply_to, "--calibration", scratch / "calibration.json")))


def magnetometer(scratch):
    tumble = DATA / "imu/magcal/hmc5883l_tumble_a.csv.gz"
    strength = np.linalg.norm(corrected("magnetometer", tumble, tumble, scratch)[MAG], axis=1)
    spread = 100 * strength.std() / strength.mean()
    return spread <= 0.6, f"field strength spread {spread:.2f} % (at most 0.6)"


def temperature(scratch):
    sweep = DATA / "imu/thermal/thermal_sweep_2hz.csv.gz"
    table = pd.read_csv(sweep)
    table[table.t // 60 % 2 == 0].to_csv(scratch / "even.csv", index=False)
    table = corrected("temperature", scratch / "even.csv", sweep, scratch)
    means = np.degrees(table[table.t // 60 % 2 == 1].groupby(table.t // 60)[GYRO].mean().values)
    left = np.sqrt((means**2).sum(axis=1).mean())
    return left <= 0.3, f"{left:.2f} deg/s RMS left in the odd minutes' mean rate (at most 0.3)"


def replay(scratch):
    recording = DATA / "imu/head/head_worn_100s.csv.gz"
    fused = ctl("fuse", recording)
    count = fused.count("\n") - 1
    daemon = subprocess.Popen(
        [
            BIN / "sensord",
            "--replay",
            recording,
            "--speed",
            "10",
            "--runtime-dir",
            scratch,
            "--state-dir",
            scratch,
            "--config",
            "/dev/null",
        ],
        stderr=subprocess.DEVNULL,
    )
    try:
        streamed = ctl("watch", "orientation", "--all", "--count", str(count), "--runtime-dir", scratch)
    finally:
        daemon.terminate()
        daemon.wait()
    return streamed == fused, f"{count} replayed orientations against those of fuse"


def main():
    failed = 0
    for check in (magnetometer, temperature, replay):
        with tempfile.TemporaryDirectory() as scratch:
            ok, figures = check(Path(scratch))
        print("ok  " if ok else "FAIL", figures)
        failed += not ok
    return failed


sys.exit(main())
