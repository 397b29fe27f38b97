"""Sample tables of known motions."""
import io

import numpy as np

G = 9.80665


def read(text):
    return np.genfromtxt(io.StringIO(text), delimiter=",", names=True)


def text(columns):
    rows = zip(*columns.values())
    return ",".join(columns) + "\n" + "".join(",".join(f"{v:.6f}" for v in row) + "\n" for row in rows)


def head_turn(seconds=8, rate_hz=100, turn_deg=20):
    """Level and still, but for a turn to the left in the seventh second."""
    t = np.arange(int(seconds * rate_hz)) / rate_hz
    noise = np.random.default_rng(1).normal(0, 0.0005, (6, len(t)))
    turning = (t > 6) & (t <= 7)
    return dict(
        t=t,
        gx=0.02 + noise[0],
        gy=-0.01 + noise[1],
        gz=0.015 + noise[2] + turning * np.radians(turn_deg),
        ax=noise[3],
        ay=noise[4],
        az=G + noise[5],
    )


def wall_sweep(length_mm=500):
    """Straight down a wall."""
    t = np.arange(1400) / 200
    share = np.clip((t - 2) / 4, 0, 1)
    rolled = length_mm * (share - np.sin(2 * np.pi * share) / (2 * np.pi))
    return dict(
        t=t,
        gx=0 * t + 0.01,
        gy=0 * t,
        gz=0 * t,
        ax=-G + np.gradient(np.gradient(rolled, t), t) / 1000,
        ay=0 * t,
        az=0 * t,
        ticks=np.floor(rolled / 1.9635),
    )
