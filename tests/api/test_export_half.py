"""capcover export --half"""

import json
import shutil
from pathlib import Path

import mpmath
import numpy as np
import pytest

from capcover import InputError, NotProvedError, export
from capcover.formats.shipped import rules as library
from capcover.formats.shipped.rules import Library

RULES = "t003-eps0-n6", "t007-eps0-n24", "t007-eps0.1-n22", "t008-eps0.1-n28", "t013-eps0-n94"
"""The second and the fourth are not antipodal."""


@pytest.fixture(autouse=True)
def _small_library(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("library")
    for stem in RULES:
        for path in library.SHIPPED.glob(f"{stem}.*"):
            shutil.copy(path, folder)
    monkeypatch.setattr(library, "SHIPPED", folder)


@pytest.mark.parametrize(
    ("request_", "degree", "size"),
    [
        ({"source": 2}, 3, 3),
        ({"source": 7}, 7, 11),
        ({"source": 7, "epsilon": 0}, 13, 47),
        ({"source": 8}, 13, 47),
        ({"points": 46}, 7, 11),
        ({"points": 47}, 13, 47),
    ],
)
def test_it_halves_the_smallest_antipodal_rule(request_, degree, size):
    rule = export(**request_, half=True)
    assert (rule.degree, len(rule.weights), rule.certificate.points) == (degree, size, 2 * size)
    assert np.allclose(np.cos(rule.theta), rule.xyz[:, 2]) and rule.xyz[:, 2].min() >= 0
    for power in range(0, degree, 2):
        integral = rule.integrate(lambda p, power=power: (p @ [0.48, 0.6, 0.64]) ** power)
        assert integral == pytest.approx(4 * np.pi / (power + 1), rel=1e-14)
    assert "for even functions" in repr(rule)


def test_the_pairs_weights_keep_their_digits():
    rule = export(7, half=True, digits=40, total=1)
    with mpmath.workdps(60):
        assert abs(rule.integrate(lambda p: p[:, 0] ** 6) * 7 - 1) < 1e-38


@pytest.mark.parametrize(
    "flags",
    [
        *(f"half.{end}" for end in ("txt", "csv", "tsv", "json", "npy", "npz", "mat", "h", "f90")),
        "half.hpp --total 1",
        "half.txt --angles",
        "half.txt --digits 30",
    ],
)
def test_prove_reads_it_back(run, flags):
    name = flags.split()[0]
    written = run("export", "--degree", 7, "--half", "-o", *flags.split())
    assert written.exit_code == 0 and "even functions only" in written.stderr
    if Path(name).suffix in (".txt", ".json", ".h", ".hpp", ".f90"):
        assert "even functions only" in Path(name).read_text()
    proof = json.loads(run("prove", name, "--orbits", "half", "--json").stdout)
    assert (proof["verdict"], proof["degree"], proof["points"]) == ("proved", 7, 22)


def test_the_header_and_the_list_count_the_half(run):
    assert run("export", "--degree", 3, "--half").stdout.startswith(
        "# Half of an antipodal rule of degree 3 with epsilon = 0: 3 of its 6 points, symmetry Oh."
    )
    rows = run("export", "--list", "--half").stdout.splitlines()[4:-2]
    assert [row.split()[:2] for row in rows] == [["3", "3"], ["7", "11"], ["13", "47"]]


def test_what_the_library_lacks_is_said(run):
    result = run("export", "--degree", 14, "--half")
    assert result.exit_code == 2 and "no antipodal rule above degree 13" in result.stderr
    assert "the smallest has 3" in run("export", "--points", 2, "--half").stderr
    assert "no FILE is read" in run("export", "boxes.txt", "--half").stderr
    with pytest.raises(InputError, match=r"`half` chooses .* needs a degree"):
        export("boxes.txt", half=True)


def test_a_rule_is_not_halved_without_a_proof_of_its_pairs(monkeypatch):
    monkeypatch.setattr(Library, "offers", lambda self, entry: True)
    with pytest.raises(NotProvedError, match="not proved to be antipodal"):
        export(7, epsilon=0, half=True)
