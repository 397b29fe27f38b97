"""Walks whose every measure is known."""

import numpy as np

G = 9.80665


def walk(cadence=110, seconds=20, rate=100, limp=0.0, jitter=0.0, still_s=0, seed=1):
    """Columns t, then forward, sideways and up. `limp` is a bounce that comes once a stride."""
    rng = np.random.default_rng(seed)
    t = np.arange(0, seconds + 2 * still_s, 1 / rate)
    steps = np.cumsum(60 / cadence * (1 + jitter * rng.standard_normal(int(t[-1] * cadence / 50) + 2)))
    phase = 2 * np.pi * np.interp(t, np.r_[0, steps], np.arange(len(steps) + 1))
    moving = (t >= still_s) & (t < still_s + seconds)
    forward = 1.2 * np.sin(phase + 1) + 0.3 * np.sin(phase / 2)
    sideways = 0.8 * np.sin(phase / 2 + 0.5) + 0.2 * np.sin(phase)
    up = 2 * np.sin(phase) + limp * np.sin(phase / 2)
    return np.c_[t, np.c_[forward, sideways, up] * moving[:, None] + [0, 0, G]]


def table(rows, header="t,ax,ay,az", separator=",", form="%.6f"):
    return header + "\n" + "".join(separator.join(form % value for value in row) + "\n" for row in rows)
