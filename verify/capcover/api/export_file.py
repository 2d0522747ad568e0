"""A rule as `capcover export` writes it: its decimals, and comments that say what is proved."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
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
from capcover.formats.write.canonical import format_table
from capcover.formats.write.code import QUADRUPLE_DECIMALS
from capcover.formats.write.output import (
    CODE_FORMATS,
    DOUBLE_FORMATS,
    TABLE_FORMATS,
    promised_format,
    require_suffix,
    require_writable,
)
from capcover.formats.write.points import sheet_of
from capcover.formats.write.sheets import Sheet, write_sheet
from capcover.model import Enclosure, PointSet
from capcover.rigorous.exact import decimal_upper, nearest_decimal, precision, rational
from capcover.wording import printable

NARROW_DECIMALS = 30
"""Those of x, y and z, for rectangles that hold no pair of doubles."""
TOO_NARROW = "Some rectangles hold no pair of doubles. Rounded to doubles, the nodes leave those."
OF_THE_DECIMALS = "That holds for the library's decimals, from which these doubles are rounded."
EVEN_ONLY = (
    "For even functions only, with f(-x) = f(x): each row is one point of a pair x, -x, and has "
    "the pair's weight. `capcover prove FILE --orbits half` reads it back."
)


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
    def __init__(
        self, rule: Rule, given: Enclosure | PointSet | None, angles: bool, total: str
    ) -> None:
        """`given` is what the nodes are from, unless they are from the library."""
        self._rule, self._given = rule, given
        if given is None:
            self._comments = list(_claims(rule, converted=angles or total == "1"))
        else:
            self._comments = list(_origin(rule, given))
        if rule.record is not None:
            self._sheet = _large_sheet(rule, angles, total)
            return
        table = _table(rule, angles, total)
        if given is not None and rule.exact is not None:
            table = replace(table, rows=_decimal_rows(rule.exact, given, angles) or table.rows)
        self._sheet = sheet_of(table)._replace(quadruple=rule.digits is not None)

    def text(self) -> str:
        return format_table(self._comments, self._sheet.columns, self._sheet.decimals())

    def write(self, output: str, inputs: Iterable[Path]) -> None:
        comments = self._comments
        if promised_format(output) in CODE_FORMATS and self._rule.record is None:
            comments = [*comments, *self._provenance()]
        write_sheet(self._sheet, output, comments, inputs)

    def _provenance(self) -> Iterator[str]:
        """Source code travels far from its certificate, so it says how to find that again."""
        certificate = self._rule.certificate
        if isinstance(self._given, PointSet):
            return
        if self._given is not None:
            certificate = _catalogues_certificate(self._given)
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


def _origin(rule: Rule, given: Enclosure | PointSet) -> Iterator[str]:
    """Where the nodes of a rule are from, if its weights were solved for."""
    start = f"A rule of degree {rule.degree}"
    if isinstance(given, PointSet):
        yield f"{start} at the points of the table {given.sha256}"
        yield unproved_weights(given)
    elif rule.exact is None:
        yield f"{start} in doubles, from the enclosure {given.sha256}"
    else:
        yield f"{start} at the centres of the enclosure {given.sha256}"
        yield TOO_NARROW


def unproved_weights(given: PointSet) -> str:
    """What a table's new weights are worth, and how to prove them."""
    own = "" if given.weights is None else ", and replace the table's own"
    return (
        f"These weights were solved for in floating point{own}. "
        "`capcover prove TABLE --max-move 0 --refined FILE` proves them."
    )


def _decimal_rows(
    nodes: PointSet, given: Enclosure | PointSet, angles: bool
) -> tuple[tuple[fmpq, ...], ...] | None:
    """The nodes in the form that is asked for, where 17 digits would lose something of them."""
    from capcover.api.export_nodes import has_unit_rows

    if len(nodes.rows[0]) == 2 if angles else has_unit_rows(nodes):
        return nodes.rows
    if isinstance(given, PointSet):
        return None
    with precision():
        return tuple(
            tuple(nearest_decimal(x, NARROW_DECIMALS) for x in row) for row in nodes.unit_balls()
        )


def _catalogues_certificate(enclosure: Enclosure) -> Certificate | None:
    path = catalogue.CERTIFICATES / f"t{enclosure.degree:03}.json"
    certificate = Certificate.load(path) if path.is_file() else None
    return certificate if certificate and certificate.sha256 == enclosure.sha256 else None


def _claims(rule: Rule, converted: bool) -> Iterator[str]:
    """What is proved of a rule from the library, in ASCII, as any program can skip that."""
    if (record := rule.record) is not None:
        yield (
            f"A rule of degree {record.degree} with epsilon = {record.epsilon}: "
            f"{record.points} points, symmetry {record.group}."
        )
        yield (
            f"Proved by the checker extracted from Coq {record.coq}: each direction is within "
            f"{record.distance} of a point of an exact design."
        )
        yield OF_THE_DECIMALS
        yield f"Their SHA-256: {record.sha256}"
        yield f"`capcover formal --degree {record.degree}` proves them again."
    if (certificate := rule.certificate) is None:
        return
    bounds = certificate.bounds

    def bound(name: str) -> str:
        """With digits, one bound holds for the points and the weights alike."""
        return decimal_upper(rational(bounds["refined_distance" if rule.digits else name].upper), 2)

    start = f"rule of degree {rule.degree} with epsilon = {epsilon_of(certificate)}"
    end = f"{certificate.points} points, symmetry {claim_as(certificate, DesignClaim).group}."
    if rule.half:
        yield f"Half of an antipodal {start}: {len(rule.weights)} of its {end}"
        yield EVEN_ONLY
    else:
        yield f"A {start}: {end}"
    claim = f"Proved: each direction is within {bound('distance')} of a point of an exact rule"
    if "weight_distance" in bounds:
        claim += f", and each weight within {bound('weight_distance')} times the mean"
    yield f"{claim}."
    if rule.digits is None:
        yield OF_THE_DECIMALS
    elif converted:
        yield "That holds for x y z w with the total 4 pi, from which these are converted."


def _large_sheet(rule: Rule, angles: bool, total: str) -> Sheet:
    """Straight from the doubles, since exact numbers would take minutes."""
    nodes = [rule.theta, rule.phi] if angles else [rule.xyz]
    columns = f"{'theta phi' if angles else 'x y z'} w_{total}"
    return Sheet.of_doubles("points", columns, np.column_stack([*nodes, rule.weights]))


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
