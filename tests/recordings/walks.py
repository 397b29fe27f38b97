"""Holds sensorctl gait against labelled walks, as they are and stretched in time.

usage: walks.py BIN_DIR DATA_DIR
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

# Factors on time and on the movement's size; then what must not slip: the share of the rest that is
# rejected, and the error of cadence in % on steady and on hard walks.
STRETCHES = [
    (2.9, 0.35, 0.95, 2, 18),
    (2.2, 1, 0.93, 1.5, 8),
    (1.5, 0.67, 0.95, 1.5, 8),
    (0.72, 1, 0.95, 1.5, 11),
    (1, 1, 0.97, 1.5, 8),
]


def save(source, path, stretch, size):
    table = pd.read_csv(source)
    axes = table[["ax", "ay", "az"]]
    posture = axes.rolling(int(2 / table.t.diff().median()), center=True, min_periods=1).mean()
    table[axes.columns] = posture + (axes - posture) * size
    t = table.t.values * stretch
    # Lost packets must not grow into gaps.
    even = np.arange(t[0], t[-1], 0.02)
    if stretch > 1:
        table = pd.DataFrame({"t": even, **{name: np.interp(even, t, table[name]) for name in axes}})
    else:
        table["t"] = t
    table.to_csv(path, index=False, float_format="%.4f")
    return path


def analyse(program, paths):
    def bouts(path):
        return json.loads(subprocess.check_output([program, "gait", path, "--json"]))["bouts"]

    with ThreadPoolExecutor(2) as pool:
        return dict(zip(paths, pool.map(bouts, paths.values())))


def steps_of(bouts):
    return np.array([t for bout in bouts for t in bout["steps_s"]])


def score(labels, found, stretch):
    seconds, errors = np.zeros((2, 2)), {True: [], False: []}
    for row in labels[~labels.activity.str.contains("stairs")].itertuples():
        start, end, walking = row.start_s * stretch, row.end_s * stretch, row.activity in ("walk", "turn")
        inside = sum(max(0, min(end, b["end_s"]) - max(start, b["start_s"])) for b in found[row.file])
        seconds[int(walking)] += inside, end - start
        if row.activity == "walk" and row.cadence_spm > 0:
            t = steps_of(found[row.file])
            t = t[(t >= start - 0.1 * stretch) & (t <= end + 0.25 * stretch)]
            cadence = np.mean(120 / (t[2:] - t[:-2])) * stretch if len(t) > 2 else 0
            errors[row.dataset in ("ipol", "oxford")].append(100 * abs(cadence / row.cadence_spm - 1))
    shares = seconds[:, 0] / seconds[:, 1]
    return shares[1], 1 - shares[0], np.mean(errors[True]), np.mean(errors[False])


def timing(contacts, found):
    """Of each reference contact: how much later the nearest step is, if one is within 0.25 s."""
    for name, rows in contacts.groupby("file"):
        steps = np.r_[steps_of(found[name]), -9]
        lag = steps[np.abs(steps[:, None] - rows.t_s.values).argmin(axis=0)] - rows.t_s.values
        yield np.where(np.abs(lag) < 0.25, lag, np.nan)


def main(programs, data):
    labels, contacts = (pd.read_csv(data / "walks" / name) for name in ("labels.csv", "contacts.csv"))
    ok = True
    with tempfile.TemporaryDirectory() as scratch:
        for stretch, size, rejected_min, steady_max, hard_max in STRETCHES:
            # The long recordings of one data set would take most of the time.
            names = [
                n for i, n in enumerate(labels.file.unique()) if stretch == 1 or "hapt" not in n or i % 4 == 0
            ]
            paths = {
                name: save(data / "walks" / name, f"{scratch}/{i}.csv", stretch, size)
                if stretch != 1
                else data / "walks" / name
                for i, name in enumerate(names)
            }
            found = analyse(programs / "sensorctl", paths)
            hit, rejected, steady, hard = score(labels[labels.file.isin(names)], found, stretch)
            ok &= hit >= 0.95 and rejected >= rejected_min and steady <= steady_max and hard <= hard_max
            print(
                f"time x{stretch}, size x{size}: found {hit:.3f}, rejected {rejected:.3f},",
                f"cadence {steady:.1f} % and {hard:.1f} %",
            )
    lags = list(timing(contacts, found))
    lag, step_error = np.concatenate(lags), np.abs(np.concatenate([np.diff(part) for part in lags]))
    print(
        f"contacts: {np.isfinite(lag).mean():.3f} of {len(lag)} found,",
        f"{1000 * np.nanmedian(lag):+.0f} ms late;",
        f"step time off by {1000 * np.nanmedian(step_error):.0f} ms (median),",
        f"{1000 * np.nanmean(step_error):.0f} (mean)",
    )
    sided = labels.dropna(subset="lateral_axis").drop_duplicates("file")
    angles = [
        np.degrees(np.arccos(abs(b["sideways"][r.lateral_axis])))
        for r in sided.itertuples()
        for b in found[r.file]
    ]
    right = np.mean(np.array(angles) < 45)
    print(
        f"sideways: {right:.3f} of {len(angles)} bouts nearest the labelled axis,",
        f"median {np.median(angles):.1f} deg off",
    )
    return ok and np.isfinite(lag).mean() > 0.9 and np.nanmedian(step_error) < 0.03 and right > 0.9


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1]), Path(sys.argv[2])))
