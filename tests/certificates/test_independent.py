import json
from pathlib import Path

import pytest

from capcover.certificates import independent

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("t", [1, 2, 3, 10])
def test_the_catalogue_is_confirmed(t):
    certificate = json.loads((ROOT / f"reports/certificates/t{t:03}.json").read_text())
    rectangles = list(independent.parse(independent.read(ROOT / f"enclosures/t{t:03}.txt.gz")))
    report = independent.check(certificate, rectangles)
    assert report.reasons == []
    assert "statement" in report.confirmed
