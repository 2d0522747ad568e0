"""Finding the refined table that a design's certificate names."""

from pathlib import Path

from capcover.certificates.document import Certificate, claim_of
from capcover.errors import InputError
from capcover.finding.files import CertificateFile
from capcover.formats.read.points import read_points
from capcover.model import Data, PointSet
from capcover.wording import printable


def find_refined(
    certificate: Certificate, file: CertificateFile | None, data: Data
) -> PointSet | None:
    """The table of the recorded name beside the certificate, or the input, or else here."""
    if (recorded := claim_of(certificate).refined) is None:
        return None
    name = Path(recorded.name).name
    folders = [*([file.path.parent] if file else []), Path(data.origin.name).parent, Path()]
    for path in (folder / name for folder in folders):
        if path.is_file():
            return read_points(path)
    advice = "put it there"
    if file is None:
        advice += ", or pass it as `refined`, which for a rule with digits is the Rule itself"
    raise InputError(
        f"{file.name if file else 'the certificate'}: it also speaks of the refined table "
        f"{printable(name)}, which is neither beside it nor beside its input; {advice}"
    )
