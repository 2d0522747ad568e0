"""What `capcover formal` of the release d73c3db wrote, and a user's file that builds on it."""

import json
import shutil
import subprocess
from dataclasses import asdict
from pathlib import Path

import pytest

from capcover.coq import records
from capcover.report import formal
from capcover.words.formal import KEPT
from support import coq
from support.stand_in import StandIn

FORMAL = Path(__file__).parent / "d73c3db" / "formal"


def test_its_records_open_whole_and_are_listed():
    paths, loaded = sorted(FORMAL.glob("records/*.json")), formal.load(FORMAL / "records")
    for path, record in zip(paths, loaded, strict=True):
        assert asdict(record) == json.loads(path.read_bytes()) | {"code": None}
    rows = formal.table(loaded, {}).rows
    assert {(row["t"], row["input"], row["tier"]) for row in rows} == {
        ("1", "catalogue", "in the kernel"),
        ("2", "catalogue", "in the kernel"),
        ("2", "catalogue", "extracted"),
    }


@pytest.mark.parametrize("is_unchanged", [True, False])
def test_its_records_count_while_their_code_is_unchanged(run, monkeypatch, is_unchanged):
    StandIn(monkeypatch)
    its_code = records._ITS_CODE if is_unchanged else {}
    monkeypatch.setattr(records, "fingerprint", lambda *key: its_code.get(key, "0" * 64))
    shutil.copytree(FORMAL / "records", "records")
    result = run("formal", "--degree", "1-2", "--existence", "--records", "records")
    assert result.exit_code == 0 and result.stdout.count(KEPT) == (2 if is_unchanged else 0)


@pytest.mark.parametrize("names", [("Result.v", "Uses.v"), ("Closed.v",)], ids=" ".join)
def test_its_theorems_compile_with_the_library(tmp_path, names):
    options = ["-q", "-Q", coq.built_library().folder, "Capcover", "-Q", tmp_path, "Capcover"]
    for name in names:
        path = shutil.copy(FORMAL / name, tmp_path)
        done = subprocess.run(["coqc", *options, path], capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
