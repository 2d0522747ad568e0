import json
from pathlib import Path

import pytest

import capcover
from capcover.formats.sources import Source

DOME = Path(__file__).parents[2] / "faults" / "unread" / "loudspeakers.json"


def read(records):
    return capcover.read_points(Source.of_bytes(json.dumps(records).encode(), "a"), unit="degrees")


def test_every_record_is_a_row_even_if_it_lacks_other_keys():
    whole = capcover.read_points(DOME, unit="degrees")
    assert len(whole) == 25 and "rows φ lat in degrees (from the names)" in whole.origin.reading
    records = json.loads(DOME.read_text())["LoudspeakerLayout"]["Loudspeakers"]
    del records[24]["Channel"], records[0]["IsImaginary"]
    assert read(records).rows == whole.rows
    del records[6]["Azimuth"]
    with pytest.raises(capcover.InputError, match="Azimuth, row 7"):
        read(records)
