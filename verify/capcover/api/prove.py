"""`prove`: an exact design, or an exact rule with weights, lies near a table of points."""

import os
from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from capcover.api.prove_fixed import prove_fixed_points
from capcover.api.prove_near import prove_near
from capcover.api.prove_request import require_options, resolve_requests
from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.issuing import Number
from capcover.certificates.kinds import FixedPointsClaim
from capcover.errors import InputError
from capcover.formats.read.points import read_points
from capcover.formats.sources import single
from capcover.formats.write.given_angles import write_as_given
from capcover.formats.write.output import PathLike, holds_doubles, require_suffix, require_writable
from capcover.model import PointSet
from capcover.progress import Progress, silent
from capcover.rigorous.floats import proof_arithmetic
from capcover.wording import printable


@dataclass
class RefinedTable:
    """Given to `prove` as `refined`, this receives the table, and no file is written."""

    name: str = "refined"
    """The file name that the certificate records. Its suffix may limit the table to doubles."""
    table: PointSet | None = None


def prove(
    points: PointSet | PathLike | ArrayLike,
    degree: int | None = None,
    *,
    epsilon: Number | None = None,
    max_move: Number | None = None,
    refined: PathLike | RefinedTable | None = None,
    digits: int | None = None,
    progress: Progress = silent,
) -> Certificate:
    """Prove that an exact rule with distinct points lies within `bounds["distance"]` of these.

    The rule has the table's symmetry. The default `degree` is the one that the file's name states,
    or else the one that the table seems to have.

    With `epsilon`, the rule must be a t_ε-design. If the table has no weights, they are solved for,
    and `epsilon=0` ignores any that it has. Without `epsilon`, the table's weights are used,
    whatever their signs. But if the points alone are a design of the given `degree`, the proof is
    for that design.

    By default no point may move more than 1e-4, and a table is refused if one row or orbit is far
    more wrong than the rest. `max_move` sets another limit, and allows such a repair.

    If the proof succeeds, the refined points are written to the file `refined`. With `digits` they
    have that many decimals, and are within `bounds["refined_distance"]` of the exact rule.

    With `max_move=0` the points do not move. There must be at least (t+1)², and exactly that many
    if no degree is given. Of all exact weights, the nearest to the table's are taken, or else the
    nearest to equal ones. `refined` then gets the unchanged rows, each with its weight.

    "not_proved" never means that no such rule exists.
    """
    require_options(degree, epsilon, max_move, digits)
    source = single(points) if isinstance(points, str | os.PathLike) else None
    inputs = [source.path] if source and source.path else []  # for a member, its archive
    if isinstance(refined, RefinedTable):
        name: str | None = refined.name
    else:
        require_refined_file(refined, digits, inputs)
        name = None if refined is None else os.fspath(refined)
    given = read_points(source or points)
    with proof_arithmetic():
        requests = resolve_requests(given, degree, epsilon, max_move, digits, progress)
        if requests[0].holds_points:
            certificate, table = prove_fixed_points(requests[0], name, progress)
        else:
            certificate, table = prove_near(requests, name, progress)
    if isinstance(refined, RefinedTable):
        refined.table = table
    elif refined is not None and table is not None:
        write_refined(table, certificate, refined, inputs)
    return certificate


def require_refined_file(
    path: PathLike | None, digits: int | None, inputs: Iterable[PathLike] = ()
) -> None:
    """Raise `InputError` if the refined points could not be written to this file."""
    if path is None:
        if digits is not None:
            raise InputError("--digits is for the refined points, so it needs --refined")
        return
    require_writable(path, inputs)
    require_suffix(path)
    if digits is not None and holds_doubles(path):
        raise InputError(
            f"{printable(os.fspath(path))}: this format holds only doubles, so it cannot "
            f"keep {digits} digits; write text, .csv or .json"
        )


def write_refined(
    table: PointSet, certificate: Certificate, path: PathLike, inputs: Iterable[PathLike]
) -> None:
    comment = f"Refined by capcover prove towards an exact rule of degree {certificate.degree}."
    if isinstance(claim := claim_of(certificate), FixedPointsClaim):
        comment = (
            f"The given points, with weights from capcover prove. Each is within "
            f"{claim.high('refined_distance')} times the mean of weights that are exact to "
            f"degree {claim.degree}."
        )
    write_as_given(table, path, [comment], inputs)
