import gzip
import json
import re

import numpy as np
import pytest

import tables
from harness import ctl, refusal

CLEAN = tables.text(tables.head_turn())
HEADER, BODY = CLEAN.split("\n", 1)

SAVED = {
    "gzip": gzip.compress(CLEAN.encode()),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN).encode(),
    "capitals and blanks": CLEAN.upper().replace(",", " , ").encode(),
    "title rows": ("Müller, 3 May\r\n\r\n" + CLEAN.replace("\n", "\r\n")).encode("cp1252"),
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,,\n").encode(),
    "old line ends": CLEAN.replace("\n", "\r").encode(),
    "other columns": ("note," + CLEAN.strip().replace("\n", '\n"a, b",')).encode(),
    "units": ("t (s),gx [rad/s],gy,gz,ax (m/s²),ay,az\n" + BODY).encode(),
}

BAD = {
    "empty": (b"", "empty"),
    "header alone": (HEADER.encode(), "no rows"),
    "missing column": (CLEAN.replace("gz", "hz").encode(), "gz"),
    "twice": (CLEAN.replace("az", "az,az").encode(), "twice"),
    "word": (f"{HEADER}\n0,0,0,zero,0,0,9\n".encode(), 'line 2, column gz: "zero"'),
    "short row": (f"{HEADER}\n0,0,0\n".encode(), "line 2 ends before"),
    "cut gzip": (gzip.compress(CLEAN.encode())[:3000], "cut short"),
    "binary": (bytes(range(256)) * 10, "binary"),
    "endless line": (gzip.compress(b"1" * 50_000_000), "longer than the limit"),
    "workbook": (b"PK\3\4" + bytes(100), "save it as CSV"),
}


@pytest.fixture
def clean(folder):
    (folder / "clean.csv").write_text(CLEAN)
    return folder / "clean.csv"


@pytest.mark.parametrize("name", SAVED)
def test_a_table_as_people_save_it_gives_the_same_result(folder, clean, name):
    (folder / "saved").write_bytes(SAVED[name])
    assert ctl("fuse", folder / "saved") == ctl("fuse", clean)


@pytest.mark.parametrize("name", BAD)
def test_a_bad_table_gets_one_line_with_the_cause(folder, name):
    (folder / "bad").write_bytes(BAD[name][0])
    line = refusal("fuse", folder / "bad")
    assert str(folder / "bad") in line and BAD[name][1] in line


@pytest.mark.parametrize("method", ["default", "paper"])
def test_fuse_finds_the_turn(clean, method):
    last = tables.read(ctl("fuse", clean, "--method", method))[-1]
    assert np.degrees(2 * np.arctan2(last["qz"], last["qw"])) == pytest.approx(20, abs=0.1)


@pytest.mark.parametrize(
    "method, x_mm", [("default", -2000 * np.tan(np.radians(20))), ("paper", -2000 * np.radians(20))]
)
def test_spot_starts_at_the_origin_and_goes_left(clean, method, x_mm):
    spots = tables.read(ctl("spot", clean, "--distance", 2000, "--method", method))
    assert len(spots) == 800 and list(spots[500])[1:] == [0, 0]
    assert list(spots[-1])[1:] == pytest.approx([x_mm, 0], abs=2)


def test_json_holds_the_same_rows(clean):
    rows = json.loads(ctl("fuse", clean, "--json"))
    assert [row["qz"] for row in rows] == list(tables.read(ctl("fuse", clean))["qz"])


def test_an_empty_cell_poisons_nothing(folder, clean):
    lines = CLEAN.splitlines()
    lines[300] = re.sub(r",[^,]*", ",", lines[300], count=2)
    got = tables.read(ctl("fuse", "-", input="\n".join(lines)))
    assert list(got[-1]) == pytest.approx(list(tables.read(ctl("fuse", clean))[-1]), abs=1e-3)


@pytest.mark.parametrize("words", [[], ["--live"], ["--method", "paper"]])
def test_spine_writes_the_path_from_the_origin(folder, words):
    ctl("spine", "-", "--path", folder / "path.csv", *words, input=tables.text(tables.wall_sweep()))
    path = tables.read((folder / "path.csv").read_text())
    assert len(path) == 1400 and list(path[0]) == [0, 0, 0, 0]
    assert list(path[-1])[1:] == pytest.approx([0, 0, -500], abs=6)


def test_a_command_says_what_the_table_lacks(folder, clean):
    assert "mx" in refusal("fuse", clean, "--mag")
    assert "ticks" in refusal("spine", clean)
    assert "needed as the rest" in refusal("spot", "-", input=tables.text(tables.head_turn(2)))
    assert "overwrite" in refusal("spine", clean, "--path", clean)
    assert clean.read_text() == CLEAN
