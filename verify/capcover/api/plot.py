"""`plot`: a map of the points beside their Weyl sums. It proves nothing."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from capcover.api.survey import survey
from capcover.certificates.document import Certificate
from capcover.errors import InputError
from capcover.finding.files import CertificateFile, certificate_files
from capcover.finding.inputs import read_input
from capcover.formats.read.either import read_either
from capcover.formats.sources import single
from capcover.formats.write.output import PathLike, paths_of, require_writable
from capcover.model import Enclosure, PointSet
from capcover.pictures.saving import require_image_name, save
from capcover.pictures.survey import draw, findings
from capcover.progress import Progress, silent
from capcover.wording import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    data: Enclosure | PointSet | PathLike | ArrayLike,
    *,
    degree: int | None = None,
    certificate: Certificate | PathLike | None = None,
    progress: Progress = silent,
) -> "Figure":
    """A matplotlib figure of the points, or an enclosure's centres, and their Weyl sums by degree.

    It is unverified. Rows that seem damaged are marked. `degree` is the one that the table
    should have. With a `certificate` for this input, the degree and the options are that proof's.
    """
    if certificate is not None:
        if not isinstance(certificate, Certificate):
            certificate = CertificateFile(Path(certificate)).load()
        data = read_input(certificate, data)
    elif not isinstance(data, Enclosure | PointSet):
        data = read_either(data)
    return draw(survey(data, degree, certificate, progress))


def write_plot(
    file: str,
    output: Path,
    degree: int | None,
    proof: Path | None,
    reading: dict[str, Any],
    progress: Progress,
) -> list[str]:
    """Save the picture of a file, and return what it shows, in words."""
    source, certificate = single(file), None
    inputs = paths_of([source])
    if proof is not None:
        first, *others = certificate_files(proof)
        if others:
            raise InputError(f"{printable(str(proof))}: holds several certificates; name one")
        certificate, inputs = first.load(), inputs | {first.path}
    require_image_name(output)
    require_writable(output, inputs)
    progress(f"{source.name}: reading")
    if certificate is None:
        data = read_either(source, **reading)
    else:
        data = read_input(certificate, read_either(source, **reading) if reading else file)
    found = survey(data, degree, certificate, progress)
    progress("drawing")
    save(draw(found), output, 110 if output.suffix.lower() == ".png" else 300, inputs)
    return [*findings(found), f"Read as: {data.origin.reading}"]
