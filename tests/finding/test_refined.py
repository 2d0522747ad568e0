from dataclasses import replace
from pathlib import Path

import pytest

from capcover import Certificate, InputError, read_points
from capcover.finding.files import CertificateFile
from capcover.finding.refined import find_refined
from capcover.model import Origin
from support.claims import completed

FOLDERS = ["proofs", "inputs", "."]
NAMED = Certificate(completed({"refined": {"name": "../fine.txt"}}))


@pytest.fixture
def data(tmp_path, monkeypatch):
    (here := tmp_path / "here").mkdir()
    monkeypatch.chdir(here)
    for folder in FOLDERS[:2]:
        Path(folder).mkdir()
    return replace(read_points([[0, 0, 1], [1, 0, 0]]), origin=Origin("inputs/table.txt"))


def test_the_table_is_sought_beside_the_certificate_then_the_input_then_here(data):
    file = CertificateFile(Path("proofs/table.json"))
    for folder in reversed(FOLDERS):
        (path := Path(folder, "fine.txt")).write_text("0 0 1\n0 0 -1\n")
        assert Path(find_refined(NAMED, file, data).origin.name) == path
    assert Path(find_refined(NAMED, None, data).origin.name).parent.name == "inputs"
    assert find_refined(Certificate(completed({})), file, data) is None


def test_a_recorded_name_leads_to_no_other_folder(data):
    Path("../fine.txt").write_text("0 0 1\n0 0 -1\n")
    with pytest.raises(InputError, match=r"table\.json: it also speaks of the refined table fine"):
        find_refined(NAMED, CertificateFile(Path("proofs/table.json")), data)
    with pytest.raises(InputError, match=r"^the certificate: "):
        find_refined(NAMED, None, data)
