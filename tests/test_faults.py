"""A faulty machine or an unlucky run gives neither a false "proved" nor a damaged file."""

import errno
import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import pytest
from click.testing import CliRunner
from flint import ctx

import capcover
from capcover.approx import inverse
from capcover.cli import main
from capcover.errors import ArithmeticFault
from capcover.formats.shipped import catalogue
from capcover.rigorous import blas
from capcover.rigorous.harmonics import coefficients
from support import machines, oracles

T = 2


def sharp():
    return capcover.certify(capcover.load_catalogue(T), sharp=True)


def design():
    return capcover.prove(capcover.export(T).xyz, T)


def rule():
    return capcover.worst_case_error(capcover.export(T).xyz, "1.5")


def python(code, *arguments):
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(sys.path),
        "OPENBLAS_NUM_THREADS": "1",
    }
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment, check=False)


# A BLAS that multiplies wrongly

DAMAGE = {
    "zero": np.zeros_like,
    "negated": np.negative,
    "off by a hundredth": lambda block: 1.01 * block,
    "NaN": lambda block: np.nan * block,
}


def break_product(monkeypatch, number, damage):
    """Spoil the 2×2 block at the largest entry of one product. Return the log of all products."""
    log = []

    def gemm(left, right, out=None):
        product = np.matmul(left, right, out=out)
        if len(log) == number:
            i, j = np.unravel_index(np.abs(product).argmax(), product.shape)
            product[i : i + 2, j : j + 2] = damage(product[i : i + 2, j : j + 2])
        caller = sys._getframe(2)
        log.append((caller.f_code.co_name, left.dtype.name))
        return product

    monkeypatch.setattr(blas, "gemm", gemm)
    return log


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("job", ["sharp", "design"])
def test_a_wrong_block_in_any_one_product_ends_the_proof(monkeypatch, job, damage):
    enclosure, points = capcover.load_catalogue(T), capcover.export(T).xyz

    def run():
        return (
            capcover.certify(enclosure, sharp=True) if job == "sharp" else capcover.prove(points, T)
        )

    log = break_product(monkeypatch, None, None)
    assert run().proved
    kinds = {(caller, "float64") for caller in ("_moments", "times", "<genexpr>")}
    assert set(log) == kinds | ({("<genexpr>", "float32")} if job == "sharp" else set())
    for number in range(len(log)):
        break_product(monkeypatch, number, DAMAGE[damage])
        with pytest.raises(ArithmeticFault, match="BLAS"):
            run()


def test_a_blas_that_hides_a_wrong_inverse_is_caught(monkeypatch):
    """With R = Y⁻¹/2 and a product that still comes out as I, ν would be halved."""

    honest = inverse.invert_in_place
    monkeypatch.setattr(inverse, "invert_in_place", lambda matrix: honest(matrix) / 2)
    monkeypatch.setattr(
        blas, "gemm", lambda a, b: np.eye(9) if a.shape == b.shape == (9, 9) else a @ b
    )
    with pytest.raises(ArithmeticFault):
        capcover.certify(capcover.load_catalogue(T))


def test_the_commands_report_a_wrong_product_and_write_nothing(monkeypatch, tmp_path):
    sharp().save(saved := tmp_path / "saved.json")
    for command in (["certify", "--degree", T, "-o", tmp_path / "new.json"], ["check", saved]):
        break_product(monkeypatch, 3, np.negative)
        result = CliRunner().invoke(main, list(map(str, command)))
        assert result.exit_code == 1 and "BLAS returned a wrong" in result.output
    assert list(tmp_path.iterdir()) == [saved]


# Other rounding modes, and flush-to-zero


def need(mode):
    if not machines.can_set(mode):
        pytest.skip("this platform's floating-point state is not known")


IN_THE_CALLER = """
import json, sys
import capcover
from capcover.errors import ArithmeticFault
from support.machines import arithmetic

enclosure, points = capcover.load_catalogue(2), capcover.export(2).xyz
certificate = capcover.certify(enclosure)
jobs = [
    lambda: capcover.certify(enclosure),
    lambda: capcover.certify(enclosure, engine="arb"),
    lambda: capcover.prove(points, 2),
    lambda: capcover.worst_case_error(points, "1.5"),
    lambda: capcover.check(certificate, enclosure),
]

def outcome(job):
    try:
        return bool(job())
    except ArithmeticFault as fault:
        return str(fault)

results = {"before": [outcome(job) for job in jobs]}
for mode in sys.argv[1:]:
    with arithmetic(mode):
        results[mode] = [outcome(job) for job in jobs]
results["after"] = [outcome(job) for job in jobs]
print(json.dumps(results))
"""


def test_other_arithmetic_in_the_calling_thread_is_refused():
    need("up")
    modes = list(filter(machines.can_set, machines.MODES))
    process = python(IN_THE_CALLER, *modes)
    assert process.returncode == 0, process.stderr
    results = json.loads(process.stdout)
    assert results["before"] == results["after"] == [True] * 5
    for mode in modes:
        cause = "flushes subnormal" if mode in ("ftz", "daz") else "rounding mode"
        assert all(cause in str(outcome) for outcome in results[mode]), mode


@pytest.mark.parametrize("mode", machines.MODES)
def test_arithmetic_that_changes_during_a_proof_is_refused(mode):
    need(mode)
    with pytest.raises(ArithmeticFault, match="this thread"), ExitStack() as stack:

        def switch(step):
            if "inverse" in step:
                stack.enter_context(machines.arithmetic(mode))

        capcover.certify(capcover.load_catalogue(T), progress=switch)


@pytest.mark.parametrize("mode", machines.MODES)
def test_other_arithmetic_in_blas_alone_leaves_the_proof_true(monkeypatch, mode):
    """This is what a worker thread of BLAS can do unseen. Lemma 1 covers it."""
    need(mode)

    def gemm(left, right):
        with machines.arithmetic(mode):
            return left @ right

    left = np.array([[0.1, 0.7], [-0.1, -0.7], [2.0**-1040, 0]])
    right = np.array([[0.3, 1 / 3], [0.9, 1 / 7]])
    assert not np.array_equal(gemm(left, right), left @ right)
    with monkeypatch.context() as patch:
        patch.setattr(blas, "gemm", gemm)
        certificate, proof = sharp(), design()
    centres = [box.centre for box in capcover.load_catalogue(T).boxes]
    for name, true in [
        ("inverse_norm", oracles.inverse_norm(centres, T)),
        ("centre_epsilon", oracles.epsilon(oracles.shifts(centres, T))),
        ("centre_residual", oracles.residual(centres, T)),
    ]:
        assert oracles.holds(oracles.interval(*certificate.bounds[name]), true)
    assert capcover.check(certificate) and capcover.check(proof, capcover.export(T).xyz)


# A caller with another precision


@pytest.mark.parametrize("bits", [2, 1000])
@pytest.mark.parametrize("job", [sharp, design, rule])
def test_the_callers_precision_is_ignored_and_restored(job, bits):
    expected = job()
    coefficients.cache_clear()
    with ctx.workprec(bits):
        certificate = job()
        assert capcover.check(certificate, None if job is sharp else capcover.export(T).xyz)
        assert ctx.prec == bits
    assert certificate.proved and certificate.to_dict() == expected.to_dict()


def test_an_interrupted_proof_restores_the_precision():
    def interrupt(step):
        if "inverse" in step:
            raise KeyboardInterrupt

    with ctx.workprec(17):
        with pytest.raises(KeyboardInterrupt):
            capcover.certify(capcover.load_catalogue(T), progress=interrupt)
        assert ctx.prec == 17


# Ctrl-C and a full disk


def writers(folder):
    """Commands that each write the file named last."""
    np.savetxt(points := folder / "points.txt", capcover.export(T).xyz)
    return {
        "certify": ["certify", catalogue.path(T), "-o", "result.json"],
        "prove": ["prove", points, "--degree", T, "-o", "result.json"],
        "enclose": ["enclose", "--degree", T, "-o", "result.txt.gz"],
        "convert": ["convert", catalogue.path(T), "-o", "result.txt"],
    }


def ctrl_c(*_):
    signal.raise_signal(signal.SIGINT)


def no_space(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.fixture
def _default_sigint():
    """A job in the background starts with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("_default_sigint")
@pytest.mark.parametrize("name", ["certify", "prove", "enclose", "convert"])
@pytest.mark.parametrize(("fault", "status"), [(ctrl_c, 130), (no_space, 2)])
def test_a_failed_write_leaves_the_old_file_or_none(monkeypatch, tmp_path, name, fault, status):
    *command, file_name = writers(tmp_path)[name]
    (folder := tmp_path / "out").mkdir()
    command = list(map(str, [*command, folder / file_name]))
    for old in ({}, {file_name: b"old"}):
        for step in ("fsync", "replace"):
            if old:
                (folder / file_name).write_bytes(b"old")
            with monkeypatch.context() as patch:
                patch.setattr(os, step, fault)
                result = CliRunner().invoke(main, command)
            assert result.exit_code == status, result.output
            assert {path.name: path.read_bytes() for path in folder.iterdir()} == old
    assert CliRunner().invoke(main, command).exit_code == 0
    assert (folder / file_name).read_bytes() != b"old"


SMALL_DISK = """
import resource, sys
from capcover.cli import main

sys.dont_write_bytecode = True
resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
main()
"""


def test_a_write_that_the_system_cuts_short(tmp_path):
    pytest.importorskip("resource")
    (target := tmp_path / "result.json").write_text("old")
    process = python(SMALL_DISK, "certify", "--degree", T, "-o", target)
    assert process.returncode == 2 and "Traceback" not in process.stderr
    assert f"{target}: cannot be written" in process.stderr
    assert list(tmp_path.iterdir()) == [target] and target.read_text() == "old"
