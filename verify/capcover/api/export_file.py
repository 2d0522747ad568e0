"""A rule as `capcover export` writes it: its decimals, and comments that say what is proved."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from flint import fmpq

from capcover.api.choice import epsilon_of
from capcover.api.export import Numbers, Rule
from capcover.certificates.document import Certificate, claim_as
from capcover.certificates.kinds import DesignClaim
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.formats.write.code import QUADRUPLE_DECIMALS
from capcover.formats.write.output import (
    CODE_FORMATS,
    DOUBLE_FORMATS,
    TABLE_FORMATS,
    promised_format,
    require_suffix,
    require_writable,
)
from capcover.formats.write.points import format_points, sheet_of
from capcover.formats.write.sheets import write_sheet
from capcover.model import Enclosure, PointSet
from capcover.rigorous.exact import decimal_upper, rational
from capcover.wording import printable


def require_output(output: str, digits: int | None, inputs: Iterable[Path]) -> None:
    """Refuse, before any work, a file that cannot be written or cannot hold the digits."""
    suffix = require_suffix(output, TABLE_FORMATS + CODE_FORMATS)
    require_writable(output, inputs)
    if digits is None or suffix not in DOUBLE_FORMATS + CODE_FORMATS:
        return
    if suffix == ".f90" and digits <= QUADRUPLE_DECIMALS:
        return
    held = f"at most {QUADRUPLE_DECIMALS} decimals" if suffix == ".f90" else "doubles"
    raise InputError(
        f"{printable(output)}: this format holds {held}, and would lose the --digits; "
        "end the name in .txt, .csv or .json"
    )


class RuleFile:
    def __init__(self, rule: Rule, enclosure: Enclosure | None, angles: bool, total: str) -> None:
        """`enclosure` is the one that the nodes are from, unless they are from the library."""
        self._rule, self._enclosure, self._table = rule, enclosure, _table(rule, angles, total)
        self._comments = list(_claims(rule, converted=angles or total == "1"))
        if enclosure is not None:
            origin = f"from the enclosure {enclosure.sha256}"
            self._comments = [f"A rule of degree {rule.degree} in doubles, {origin}"]

    def text(self) -> str:
        return format_points(self._table, self._comments)

    def write(self, output: str, inputs: Iterable[Path]) -> None:
        comments = self._comments
        if promised_format(output) in CODE_FORMATS:
            comments = [*comments, *self._provenance()]
        sheet = sheet_of(self._table)._replace(quadruple=self._rule.digits is not None)
        write_sheet(sheet, output, comments, inputs)

    def _provenance(self) -> Iterator[str]:
        """Source code travels far from its certificate, so it says how to find that again."""
        certificate = self._rule.certificate
        if self._enclosure is not None:
            certificate = _catalogues_certificate(self._enclosure)
            if certificate is not None:
                yield (
                    "Proved: any points in its rectangles have exact weights with epsilon = "
                    f"{epsilon_of(certificate):e}."
                )
            yield "These weights were solved for in floating point."
        if self._rule.digits is not None:
            yield "The compiler rounds the decimals to quadruple precision."
        if certificate is None:
            yield "No epsilon is proved here; `capcover certify` proves one for the enclosure."
        else:
            yield f"The SHA-256 in its certificate: {certificate.sha256}"


def _catalogues_certificate(enclosure: Enclosure) -> Certificate | None:
    path = catalogue.CERTIFICATES / f"t{enclosure.degree:03}.json"
    certificate = Certificate.load(path) if path.is_file() else None
    return certificate if certificate and certificate.sha256 == enclosure.sha256 else None


def _claims(rule: Rule, converted: bool) -> Iterator[str]:
    """What is proved of a rule from the library, in ASCII, as any program can skip that."""
    if (certificate := rule.certificate) is None:
        return
    bounds = certificate.bounds

    def bound(name: str) -> str:
        """With digits, one bound holds for the points and the weights alike."""
        return decimal_upper(rational(bounds["refined_distance" if rule.digits else name].upper), 2)

    yield (
        f"A rule of degree {rule.degree} with epsilon = {epsilon_of(certificate)}: "
        f"{certificate.points} points, symmetry {claim_as(certificate, DesignClaim).group}."
    )
    claim = f"Proved: each direction is within {bound('distance')} of a point of an exact rule"
    if "weight_distance" in bounds:
        claim += f", and each weight within {bound('weight_distance')} times the mean"
    yield f"{claim}."
    if rule.digits is None:
        yield "That holds for the library's decimals, from which these doubles are rounded."
    elif converted:
        yield "That holds for x y z w with the total 4 pi, from which these are converted."


def _table(rule: Rule, angles: bool, total: Any) -> PointSet:
    """The decimals that are written. Weights get more of them than points, as they are smaller."""

    def decimals(values: Numbers, more: int = 0) -> tuple[fmpq, ...]:
        if rule.digits is None:
            return tuple(rational(f"{x:.17g}") for x in values.tolist())
        scale = 10 ** (rule.digits + more)
        return tuple(fmpq((_exact(x) * scale + fmpq(1, 2)).floor(), scale) for x in values)

    rows = np.column_stack([rule.theta, rule.phi]) if angles else rule.xyz
    more = len(str(len(rows)))
    if total == "1":
        more += 1
    return PointSet(tuple(map(decimals, rows)), decimals(rule.weights, more), total)


def _exact(number: Any) -> fmpq:
    """The value of one of mpmath's numbers."""
    mantissa, exponent = map(int, number.man_exp)
    return (-1 if number < 0 else 1) * abs(mantissa) * fmpq(2) ** exponent
