import json
import re
from decimal import Decimal
from pathlib import Path

import capcover
from capcover.cli import display


def test_the_printed_ends_are_the_certificates_rounded_outward(run):
    Path("poles.txt").write_text("0 0 1\n0 0 -1\n")
    command = ["wce", "poles.txt", "--s", "1.25", "--layout", "x,y,z"]
    result = run(*command, "-o", "error.json")
    ends = re.search(r"lies between (\S+) and (\S+)\.\n", result.stdout).groups()
    low, high = map(Decimal, ends)
    bounds = capcover.Certificate.load("error.json").bounds["worst_case_error"]
    exact = (Decimal(2).sqrt() * Decimal("0.3")).sqrt()
    assert result.exit_code == 0 and low <= bounds.lower < exact < bounds.upper <= high
    assert json.loads(run(*command, "--json").stdout)["input"]["options"] == {"layout": "x,y,z"}


def test_progress_is_shown_and_an_output_is_refused_before_the_work(run, monkeypatch):
    monkeypatch.setattr(display, "DELAY_SECONDS", 0)
    Path("poles.txt").write_text("x y z\n0 0 1\n0 0 -1\n")
    assert "summing the kernel" in run("wce", "poles.txt", "--s", 1.5).stderr
    refused = run("wce", "poles.txt", "--s", 1.5, "-o", "poles.txt")
    assert (refused.exit_code, refused.stdout) == (2, "") and "summing" not in refused.stderr
