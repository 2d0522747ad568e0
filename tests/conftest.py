import math
import os
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from flint import arb
from hypothesis import HealthCheck, Phase, settings

from capcover.cli import display, main
from capcover.rigorous import floats
from capcover.rigorous.floats import proof_arithmetic

UNTIMED = {"deadline": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("seeded", derandomize=True, database=None, **UNTIMED)
settings.load_profile("seeded")
if "CAPCOVER_MUTATING" in os.environ:  # any failure will do, so do not shrink it
    settings.register_profile("mutating", settings(), phases=[Phase.explicit, Phase.generate])
    settings.load_profile("mutating")


@pytest.fixture(scope="session")
def shared():
    """Third-party data beside the checkout. Tests that need it skip where it is missing."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party data is not here")
    return folder


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the command line in an empty folder. An uncaught exception fails the test."""
    monkeypatch.chdir(tmp_path)

    def invoke(*args, **kwargs):
        return CliRunner().invoke(main, list(map(str, args)), catch_exceptions=False, **kwargs)

    return invoke


@pytest.fixture(autouse=True)
def _no_progress(monkeypatch):
    """What a command prints must not depend on how busy the machine is."""
    monkeypatch.setattr(display, "DELAY_SECONDS", math.inf)


@pytest.fixture(autouse=True)
def _proof_arithmetic(request):
    """The layers below the public verbs expect to be called inside a proof."""
    inner = ("rigorous", "theorems", "proofs", "frozen", "certificates")
    if request.path.parent.name not in inner:
        yield
        return
    with proof_arithmetic():
        yield


@pytest.fixture
def coarse(monkeypatch):
    """Lemma 1 with u = 2⁻¹¹, or 2⁻⁸ in single precision, and 2⁻⁹ for 2⁻⁸⁰: every term shows."""
    fakes = {
        floats.unit: lambda dtype=np.float64: arb(2.0**-8 if dtype == np.float32 else 2.0**-11),
        floats.underflow: lambda n: n * arb(2.0**-9),
    }
    for name, module in list(sys.modules.items()):
        for real, fake in fakes.items():
            if name.startswith("capcover.") and vars(module).get(real.__name__) is real:
                monkeypatch.setattr(module, real.__name__, fake)
