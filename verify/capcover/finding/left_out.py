"""What a certificate leaves out of its file, as the file is read today. `--strict` asks this."""

from contextlib import suppress
from typing import Any

from capcover.certificates.document import Certificate, claim_of
from capcover.errors import InputError
from capcover.finding.rereading import (
    Hashes,
    has_rectangles,
    is_input_of,
    read_as_recorded,
    read_with,
    reading_options,
)
from capcover.formats.decode.contents import may_hold_several, read_contents
from capcover.formats.layout.columns import ReadingOptions
from capcover.formats.layout.former import REMARK
from capcover.formats.layout.lookup import pool
from capcover.formats.layout.selection import Wanted, find_sets
from capcover.formats.read.enclosures import ENCLOSURE
from capcover.formats.read.points import POINTS
from capcover.formats.sources import Source


def hashes_now(certificate: Certificate, source: Source) -> Hashes | None:
    """The hashes of what a new proof with the certificate's options would read from the file."""
    options = reading_options(certificate)
    options.pop("variable", None)
    with suppress(InputError):
        return Hashes.of(read_with(certificate, read_contents(source), options))
    return None


def _has_the_numbers(certificate: Certificate, source: Source) -> bool:
    return (hashes := hashes_now(certificate, source)) is not None and hashes.fit(certificate)


def is_former(certificate: Certificate, source: Source) -> bool:
    """Whether the file has the certificate's numbers only in a reading that is no longer made."""
    if claim_of(certificate).input.resolved is None:
        with suppress(InputError):
            return REMARK in read_as_recorded(certificate, source).origin.reading
    return False


def leaves_out_the_set(certificate: Certificate, source: Source) -> bool:
    """Whether the certificate is about other tables than those of the file's one set.

    Whoever named the variables may have left their weights out on purpose.
    """
    options = reading_options(certificate)
    try:
        if not may_hold_several(source.read(), source.name):
            return False
        found = read_as_recorded(certificate, source)
    except InputError:  # which the check itself reports
        return False
    is_named, contents = options.pop("variable", None), read_contents(source)
    proved = found.origin.resolved.get("variable", "")
    if not is_input_of(certificate, found) or (found.origin.resolved and not proved):
        return False
    wanted: Wanted[Any] = ENCLOSURE if has_rectangles(certificate) else POINTS
    try:
        sets = find_sets(contents, ReadingOptions(**options), wanted)
    except InputError:
        return not (is_named and proved)
    if not proved:  # a dead table
        return not _has_the_numbers(certificate, source)
    variables = set(pool(contents, proved)[0])
    if is_named:
        is_same = any(group[0] in variables for group, _ in sets)
    else:
        is_same = any(set(group) == variables and not doubt for group, doubt in sets)
    return not (is_same or _has_the_numbers(certificate, source))
