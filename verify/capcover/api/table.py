"""`table`: certificates as Table 3.1 and Figure 3.1, or as a table of outcomes."""

from collections.abc import Sequence
from pathlib import Path

from capcover.certificates.kinds import DesignClaim
from capcover.errors import InputError
from capcover.formats.shipped import catalogue
from capcover.report import paper
from capcover.report.outcomes import outcomes
from capcover.report.records import Record, load_records
from capcover.report.tables import comparison, table_3_1
from capcover.words.markup import TextTable


def load(certificates: Sequence[Path]) -> list[Record]:
    """Those in these files, folders and archives, or else the catalogue's."""
    return load_records(certificates or [catalogue.CERTIFICATES])


def tabulate(
    records: list[Record], degrees: list[int] | None, papers_rows: bool, compare: bool
) -> tuple[TextTable, list[Record]]:
    """The table, and the certificates of these degrees, which the figure shows.

    With `papers_rows`, the table has only the ten degrees that the paper prints.
    """
    if degrees is not None:
        if missing := sorted(set(degrees) - {record.degree for record in records}):
            raise InputError(f"--degree: there is no certificate of degree {missing[0]}")
        records = [record for record in records if record.degree in degrees]
    rows = records
    if papers_rows:
        rows = [record for record in records if record.degree in paper.TABLE_3_1]
    if compare:
        return comparison(rows), records
    if all(isinstance(record.claim, DesignClaim) for record in records):
        return outcomes(rows), records
    return table_3_1(rows), records
