"""Reading a file again as it was read for a certificate."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from capcover.certificates.document import Certificate, claim_of
from capcover.certificates.issuing import decimal_option
from capcover.errors import InputError
from capcover.formats.decode.contents import Readable, read_contents
from capcover.formats.decode.variables import Contents
from capcover.formats.layout.columns import OPTION, ReadingOptions
from capcover.formats.layout.contradiction import contradiction
from capcover.formats.layout.former import REMARK, former_readings
from capcover.formats.layout.lookup import pool
from capcover.formats.layout.selection import Wanted
from capcover.formats.read.cover import cover, require_radius
from capcover.formats.read.either import provable, read_either
from capcover.formats.read.enclosures import ENCLOSURE, read_enclosure
from capcover.formats.read.points import POINTS, read_points
from capcover.formats.sources import Source
from capcover.model import Data, Enclosure, PointSet
from capcover.wording import printable

_OF_COLUMNS, _OF_ROWS = ("layout", "variable", "unit"), ("skip", "orbits", "weight_of")
"""The readers' options."""


class Hashes(NamedTuple):
    """What a certificate may record of its input's numbers."""

    numbers: str
    covered: str | None

    @classmethod
    def of(cls, data: Data) -> "Hashes":
        return cls(data.sha256, data.origin.covered)

    def fit(self, certificate: Certificate) -> bool:
        points = claim_of(certificate).input.points_sha256
        if points is not None and self.covered is not None and points != self.covered:
            return False
        return self.numbers == certificate.sha256


def is_input_of(certificate: Certificate, data: Data) -> bool:
    """Whether these are the certificate's numbers.

    Rectangles that were put around points must also come from the same points and weights, if the
    certificate records them. A file of the rectangles themselves has no other numbers to compare.
    """
    return Hashes.of(data).fit(certificate)


def takes_rectangles(certificate: Certificate) -> bool:
    return claim_of(certificate).input_type is Enclosure


def reading_options(certificate: Certificate) -> dict[str, str]:
    recorded = claim_of(certificate).input.options
    return {key: str(recorded[key]) for key in _OF_COLUMNS + _OF_ROWS if key in recorded}


def require_options(certificate: Certificate, label: str) -> None:
    """Blame the certificate, and not its input, for options that no reader takes."""
    radius = claim_of(certificate).input.options.get("radius")
    try:
        options = ReadingOptions(**reading_options(certificate))
        if takes_rectangles(certificate) and radius is not None:
            require_radius(decimal_option(radius, "the radius"))
        elif takes_rectangles(certificate) and options.are_for_points:
            raise InputError("rectangles are not read with orbits or skip")
    except InputError as error:
        raise InputError(f"{label}'s input.options: {printable(str(error))[:200]}") from None
    try:
        ReadingOptions(**claim_of(certificate).input.resolved or {})
    except InputError as error:
        raise InputError(f"{label}'s input.resolved: {printable(str(error))[:200]}") from None


def read_as_recorded(certificate: Certificate, data: Readable) -> Data:
    """The certificate's numbers if the file has them, and otherwise those that it has instead."""
    recorded = claim_of(certificate).input
    if isinstance(data, Source) and data.variable is None and "variable" in recorded.options:
        # The file is then decoded only once for the certificates of all its sets.
        data = replace(read_contents(data.narrowed(str(recorded.options["variable"]))), chosen=None)
    contents = provable(data) if takes_rectangles(certificate) else read_contents(data)
    if recorded.resolved is None:
        return _read_unresolved(certificate, contents)
    resolved: Data | InputError
    try:
        if is_input_of(certificate, resolved := _read_resolved(certificate, contents)):
            return resolved
    except InputError as error:
        resolved = error
    with suppress(InputError):  # a converted file has a header, or at least another name
        inferred = _read_inferred(certificate, contents)
        is_converted = inferred.origin.self_described or not contents.name.endswith(recorded.name)
        if is_converted or not is_input_of(certificate, inferred):
            return inferred
    if isinstance(resolved, InputError):
        raise resolved
    return resolved


def has_rectangles(certificate: Certificate) -> bool:
    """Whether the file held rectangles, and not points that were covered."""
    return takes_rectangles(certificate) and "radius" not in claim_of(certificate).input.options


def _read_unresolved(certificate: Certificate, contents: Contents) -> Data:
    """An older certificate may rest on a choice among the tables that is no longer made."""
    inferred: Data | InputError
    try:
        if is_input_of(certificate, inferred := _read_inferred(certificate, contents)):
            return inferred
    except InputError as error:
        inferred = error
    if isinstance(inferred, PointSet) and (bare := _without_weights(certificate, inferred)):
        return bare
    wanted: Wanted[Any] = ENCLOSURE if has_rectangles(certificate) else POINTS
    for found in former_readings(contents, ReadingOptions(**reading_options(certificate)), wanted):
        with suppress(InputError):
            data = covered(certificate, found)
            is_overruled = not isinstance(inferred, InputError) and _same_table(inferred, data)
            if is_input_of(certificate, data) and not is_overruled:
                return data
    if isinstance(inferred, InputError):
        raise inferred
    return inferred


def _without_weights(certificate: Certificate, rule: PointSet) -> Data | None:
    """The points alone, if the release took their weights for an index, as under `point weight`."""
    if (
        "_ is set aside" not in claim_of(certificate).input.reading
        or "orbits" in rule.origin.options
    ):
        return None
    origin = replace(rule.origin, reading=f"{rule.origin.reading}; {REMARK}", resolved={})
    bare = PointSet(rule.rows, origin=origin)
    return bare if is_input_of(certificate, bare) else None


def _same_table(by_header: Data, other: Data) -> bool:
    names = (each.origin.resolved.get("variable") for each in (by_header, other))
    return by_header.origin.self_described and len(set(names)) == 1


def _read_resolved(certificate: Certificate, contents: Contents) -> Data:
    """Read with nothing inferred, and check that the file's header agrees with that reading."""
    recorded, given = claim_of(certificate).input, reading_options(certificate)
    options = given | dict(recorded.resolved or {})
    variables, _ = pool(contents, options.get("variable"))
    group = [(each, each.load()) for each in variables if each.load]
    said = None
    if len(group) == 1:
        said = contradiction(group, options["layout"], options.get("unit"), contents.name)
    if said is not None:
        with suppress(InputError):
            kept = {key: options[key] for key in ("variable", *_OF_ROWS) if key in options}
            by_header = read_with(certificate, contents, kept)
            is_same = is_input_of(certificate, by_header)
            if is_same or (said and by_header.sha256 != certificate.sha256):
                return by_header
    data = (read_enclosure if has_rectangles(certificate) else read_points)(contents, **options)
    origin = replace(data.origin, options=given)
    if "layout" not in given:  # which may overrule a header that gives no reading at all
        reading = origin.reading.replace(f"(from {OPTION}", "(from the certificate", 1)
        origin = replace(origin, reading=reading, contradiction=said or "")
    return covered(certificate, replace(data, origin=origin))


def read_with(certificate: Certificate, contents: Contents, options: dict[str, str]) -> Data:
    if not takes_rectangles(certificate):
        return read_points(contents, **options)
    is_cover = "radius" in claim_of(certificate).input.options
    return covered(certificate, (read_either if is_cover else read_enclosure)(contents, **options))


def _read_inferred(certificate: Certificate, contents: Contents) -> Data:
    """Read with the recorded options, unless the file does without them or contradicts them.

    A converted file needs none. A file's own header overrules what the options say of its columns,
    but rows are still skipped and completed.
    """
    options, read = reading_options(certificate), partial(read_with, certificate, contents)
    of_rows = {key: options[key] for key in _OF_ROWS if key in options}
    if of_rows:
        with suppress(InputError):
            if is_input_of(certificate, whole := read({})):
                return whole
    if options == of_rows:
        return read(options)
    try:
        plain = read(of_rows)
    except InputError:
        return read(options)
    if is_input_of(certificate, plain):
        return plain
    # With the same rectangles, the options can only have set the weights aside or rescaled them.
    if plain.origin.self_described and plain.sha256 != certificate.sha256:
        return plain
    return read(options)


def covered(certificate: Certificate, data: Data) -> Data:
    """Points that were certified as rectangles become those rectangles again."""
    radius = claim_of(certificate).input.options.get("radius")
    if radius is None or not takes_rectangles(certificate) or isinstance(data, Enclosure):
        return data
    return cover(data, decimal_option(radius, "the radius"))
