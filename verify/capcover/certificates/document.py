"""The certificate: a JSON document, specified in docs/certificates.md."""

import copy
import html
import json
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from capcover.certificates.kinds import Claim, read_claim
from capcover.errors import InputError
from capcover.formats.sources import Source
from capcover.formats.write.output import PathLike, write_atomically
from capcover.wording import printable

FORMAT = "capcover-certificate"
NEWEST = 4
"""The format version that is written. All before it are read too."""
MAX_BYTES, MAX_DEPTH = 16 * 2**20, 6


class Bounds(NamedTuple):
    """Exact decimal ends of an enclosure. `float()` of an end rounds to nearest, not outward."""

    lower: Decimal
    upper: Decimal


class Certificate:
    """The result of a proof. One that was loaded is only a claim until `check` accepts it."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._document = copy.deepcopy(dict(document))

    @cached_property
    def _claim(self) -> Claim:
        return read_claim(self.to_dict())

    @classmethod
    def load(cls, path: PathLike) -> "Certificate":
        """Read a certificate, and test it against the schema."""
        name = printable(str(path))

        def read() -> bytes:
            with open(path, "rb") as file:
                return file.read(MAX_BYTES + 1)

        data = Source(name, "", Path(path), read).read()
        if len(data) > MAX_BYTES:
            raise InputError(f"{name}: too large to be a certificate")
        try:
            document = json.loads(data, object_pairs_hook=_without_repeats, parse_int=_integer)
        except json.JSONDecodeError as error:
            raise InputError(f"{name}, line {error.lineno}: not JSON: {error.msg}") from None
        except RecursionError:
            raise InputError(
                f"{name}{_deepest(data)}: nested too deeply for a certificate"
            ) from None
        except ValueError as error:
            raise InputError(f"{name}: not a certificate: {printable(str(error))}") from None
        validate(document, name)
        return cls(document)

    def save(self, path: PathLike, *, inputs: Iterable[PathLike] = ()) -> None:
        """Write the JSON atomically. It is refused if `path` is one of `inputs`."""
        write_atomically(path, self.to_json(), inputs)

    def with_notes(self, notes: Iterable[str]) -> "Certificate":
        """The same claims, with more unverified remarks."""
        return Certificate(self._document | {"notes": [*self._document["notes"], *notes]})

    def to_json(self) -> str:
        return json.dumps(self._document, indent=2) + "\n"

    def to_dict(self) -> dict[str, Any]:
        return copy.deepcopy(self._document)

    @property
    def kind(self) -> str:
        """One of "enclosure", "design" and "worst_case_error"."""
        return str(self._document["kind"])

    @property
    def verdict(self) -> str:
        """One of "proved", "conditional" and "not_proved"."""
        return str(self._document["verdict"])

    @property
    def proved(self) -> bool:
        """True only if nothing was assumed."""
        return self.verdict == "proved"

    @property
    def statement(self) -> str:
        return str(self._document["statement"])

    @property
    def degree(self) -> int | None:
        """t, or None for a worst-case error."""
        degree = self._document["degree"]
        return None if degree is None else int(degree)

    @property
    def points(self) -> int:
        return int(self._document["points"])

    @property
    def certified_epsilon(self) -> Decimal | None:
        """The least ε that the certificate claims, which is 0 for a design with equal weights.

        For an enclosure it is the ε of the statement, under its assumption if that is conditional.
        It is None if nothing is proved, if no ε below 1 is, and for a worst-case error.
        """
        epsilon = self._claim.least_epsilon
        return None if epsilon is None or self.verdict == "not_proved" else Decimal(epsilon)

    @property
    def sha256(self) -> str:
        """The hash of the input's exact numbers."""
        return str(self._document["input"]["sha256"])

    @property
    def bounds(self) -> dict[str, Bounds]:
        return {
            name: Bounds(Decimal(ends["lower"]), Decimal(ends["upper"]))
            for name, ends in self._document["bounds"].items()
        }

    @property
    def hypotheses(self) -> dict[str, str]:
        return dict(self._document["hypotheses"])

    def __bool__(self) -> bool:
        """The same as `proved`, so that `if certify(...)` cannot pass by mistake."""
        return self.proved

    def __repr__(self) -> str:
        return f"<Certificate: {self.statement}>"

    def _repr_html_(self) -> str:
        """For notebooks. Bounds are exact, and an ε is shown only if the verdict rests on it."""
        claim = self._claim
        rows = {"input": claim.input.name, "sha256": self.sha256}
        rows |= {f"hypothesis {k}": s.replace("_", " ") for k, s in self.hypotheses.items()}
        rows |= {name: f"[{low}, {high}]" for name, (low, high) in claim.shown_bounds().items()}
        rows |= {f"unverified note {n}": text for n, text in enumerate(claim.notes, 1)}
        left = 'style="text-align: left"'
        cells = "".join(
            f"<tr><th {left}>{_html(key)}</th><td {left}><code>{_html(value)}</code></td></tr>"
            for key, value in rows.items()
        )
        verdict = "proved" if self.proved else self.verdict.replace("_", " ").upper()
        return (
            f"<p><strong>Certificate: {_html(verdict)}.</strong> {_html(self.statement)}</p>"
            f"<details{'' if self.proved else ' open'}><summary>Details</summary>"
            f"<table>{cells}</table></details>"
            "<p><small>A certificate from a file is only a claim until <code>check</code> "
            "accepts it.</small></p>"
        )


Kind = TypeVar("Kind", bound=Claim)


def claim_of(certificate: Certificate) -> Claim:
    """The typed fields of a certificate that was issued, loaded or validated."""
    return certificate._claim


def claim_as(certificate: Certificate, kind: type[Kind]) -> Kind:
    """The same, for a caller that knows the kind."""
    if not isinstance(claim := claim_of(certificate), kind):
        raise TypeError(f"its kind is '{claim.name}', and not '{kind.name}'")
    return claim


def _html(text: str) -> str:
    return html.escape(printable(text))


def validate(document: object, name: str) -> None:
    """Raise InputError unless the document follows the schema."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{name}: not a capcover certificate")
    _require_plain(document, name, [])
    version = document.get("format_version")
    if isinstance(version, int) and version > NEWEST:
        raise InputError(
            f"{name}: format_version is {version}, and this capcover reads versions up to "
            f"{NEWEST}; a later release may read it"
        )
    if errors := list(_validator().iter_errors(document)):
        error = max(errors, key=lambda error: len(error.path))
        place, cause = printable(error.json_path[:100]), printable(error.message[-120:])
        raise InputError(f"{name}, at {place}: {cause}")


def _require_plain(value: object, name: str, path: list[str]) -> None:
    """Refuse what the schema would let pass, or choke on: 5.0 for 5, and deep nesting."""
    if isinstance(value, float) or len(path) > MAX_DEPTH:
        place = printable(".".join(["$", *path[: 1 if len(path) > MAX_DEPTH else None]])[:100])
        cause = "nested too deeply"
        if isinstance(value, float):
            cause = (
                "a whole number of ordinary size is needed for a count, and a string for a bound"
            )
        raise InputError(f"{name}, at {place}: {cause}")
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            _require_plain(item, name, [*path, str(key)])


def _integer(text: str) -> int | float:
    """A huge one becomes a float, which is then refused with its place."""
    return int(text) if len(text) < 20 else float(text)


def _deepest(data: bytes) -> str:
    """The key before the first long run of brackets, for a message."""
    match = re.search(rb'"(\w{1,40})"\s*:\s*(?:(?:\[|\{\s*"\w*"\s*:)\s*){20}', data)
    return f", at {match[1].decode()}" if match else ""


@cache
def _validator() -> Any:
    from jsonschema import Draft202012Validator

    schema = Path(__file__).with_name("certificate.schema.json").read_text(encoding="utf-8")
    return Draft202012Validator(json.loads(schema))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(pairs)) != len(pairs):
        raise ValueError("a key stands twice in one object")
    return result
