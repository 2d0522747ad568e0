"""A design's certificate is accepted whichever BLAS kernel and threads replay it."""

import os
import platform
import subprocess
import sys

import numpy as np
import pytest

import capcover

pytestmark = pytest.mark.skipif(
    platform.machine() != "x86_64" or sys.platform != "linux", reason="the kernels are x86-64's"
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A nearly square Jacobian, and one with many spare unknowns."""
    folder = tmp_path_factory.mktemp("proofs")
    for name, rule in {"few": capcover.export(26, epsilon=0), "many": capcover.export(16)}.items():
        np.savetxt(path := folder / f"{name}.txt", rule.xyz, fmt="%.10f")
        capcover.prove(path).save(folder / f"{name}.json")
    return folder


@pytest.mark.parametrize(("kernel", "threads"), [("Prescott", 1), ("Nehalem", 2), (None, 2)])
def test_other_kernels_and_threads(folder, kernel, threads):
    settings = {"OPENBLAS_NUM_THREADS": str(threads)}
    if kernel is not None:
        settings["OPENBLAS_CORETYPE"] = kernel
    command = [sys.executable, "-m", "capcover", "check", "--strict", str(folder)]
    result = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
    assert (result.returncode, result.stdout.count("accepted (replayed)")) == (0, 2)
