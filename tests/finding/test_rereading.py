"""A certificate says how its input was read, so that a check need not guess."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import capcover
from capcover import Certificate, InputError
from capcover.formats.layout import coordinates, evidence, weights
from support.spellings import angles, design, npz, text

THETA, PHI = angles(design(3)).T
XYZ = evidence.unit_vectors(THETA, PHI)
W, INDEX = np.full(16, 1 / 16), np.arange(1, 17)


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def certified(content, **options):
    Path("table").write_bytes(content.encode() if isinstance(content, str) else content)
    return capcover.worst_case_error(capcover.read_points("table", **options), "1.5")


def columns(*each):
    return text(np.column_stack(each))


@pytest.mark.parametrize(
    ("content", "resolved"),
    [
        (columns(PHI, THETA), {"layout": "phi,theta", "unit": "radians"}),
        (columns(*np.degrees([THETA, PHI])), {"layout": "theta,phi", "unit": "degrees"}),
        (columns(INDEX, XYZ, 4 * np.pi * W), {"layout": "_,x,y,z,w_4pi"}),
        (columns(XYZ.ravel()), {"layout": "x,y,z"}),
        (npz(X=XYZ.T, q=W), {"variable": "X,q", "layout": "x,y,z,w_1"}),
        (npz(X=XYZ.T), {"variable": "X", "layout": "transposed,x,y,z"}),
    ],
    ids=range(6),
)
def test_a_check_infers_nothing(content, resolved, monkeypatch):
    certificate = certified(content)
    recorded = certificate.to_dict()["input"]
    assert (recorded["resolved"], recorded["options"]) == (resolved, {})
    monkeypatch.setattr(evidence, "seems_design", None)
    monkeypatch.setattr(weights, "nearest_total", None)
    monkeypatch.setattr(coordinates, "decide", lambda readings, _: (*readings, ""))
    assert capcover.check(certificate, "table")


def test_rectangles_record_their_reading_too():
    Path("table").write_text(text(capcover.load_catalogue(3).to_array()[:, [2, 3, 0, 1]]))
    certificate = capcover.certify("table")
    layout = certificate.to_dict()["input"]["resolved"]["layout"]
    assert layout == "phi_lo,phi_hi,theta_lo,theta_hi" and capcover.check(certificate, "table")


@pytest.mark.parametrize(
    "header", ["theta phi", "# theta phi", "lon lat", "phi_deg theta_deg", "x y z", "phi w"]
)
def test_a_header_that_contradicts_the_record_is_noticed(header):
    certificate = certified(rows := columns(PHI, THETA))
    Path("table").write_text(f"phi theta\n{rows}")
    assert capcover.check(certificate, "table")
    Path("table").write_text(f"{header}\n{rows}")
    assert not capcover.check(certificate, "table")


def test_a_header_may_not_give_the_weights_another_total():
    certificate = certified(rows := columns(XYZ, W))
    Path("table").write_text(f"# x y z w_4pi\n{rows}")
    assert not capcover.check(certificate, "table")


def test_a_false_record_is_not_mended_by_a_guess():
    document = certified(columns(PHI, THETA)).to_dict()
    document["input"]["resolved"]["layout"] = "theta,phi"
    assert not capcover.check(Certificate(document), "table")
    document["input"]["resolved"]["layout"] = "nonsense"
    with pytest.raises(InputError, match=r"input\.resolved"):
        capcover.check(Certificate(document), "table")


def test_a_converted_file_still_serves():
    certificate = certified(npz(X=XYZ.T, q=W))
    capcover.write_points(capcover.read_points("table"), "table.txt")
    assert capcover.check(certificate, "table.txt")
    Path("table.txt").replace("table")
    assert capcover.check(certificate, "table")


def test_an_older_certificate_may_have_taken_the_weights_for_an_index():
    content = "x,y,z,point weight\n" + text(np.column_stack([XYZ, W]), separator=",")
    document = certified(content, layout="x,y,z,_").to_dict() | {"format_version": 3}
    del document["input"]["resolved"], document["input"]["options"]["layout"]
    assert capcover.read_points("table").weights is not None
    assert capcover.check(Certificate(document), "table")


@pytest.mark.parametrize("condition", ["0", "BIG"])
def test_an_older_certificate_may_rest_on_the_dead_rows_of_a_bare_table(condition):
    document = certified(text(XYZ)).to_dict() | {"format_version": 3}
    del document["input"]["resolved"]
    newest = certified(text(XYZ))
    Path("table").write_text(f"{text(XYZ[:10])}#if {condition}\n{text(XYZ[10:])}#endif\n")
    assert capcover.check(Certificate(document), "table")
    with suppress(InputError):
        assert not capcover.check(newest, "table")


def test_format_3_has_no_such_record():
    document = certified(columns(XYZ)).to_dict() | {"format_version": 3}
    with pytest.raises(InputError, match="resolved"):
        capcover.check(Certificate(document), "table")
    del document["input"]["resolved"]
    assert capcover.check(Certificate(document), "table")
