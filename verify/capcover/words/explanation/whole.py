"""A certificate's explanation: its theorem, how far it was checked, and its record."""

import shlex
from collections.abc import Iterator, Sequence
from typing import Literal

from capcover import __version__
from capcover.certificates.replay import trusted
from capcover.words.check import on_trust
from capcover.words.explanation import design, enclosure, failure, given, worst_case
from capcover.words.explanation.blocks import Field, Paragraph, Text
from capcover.words.numbers import Document

Checking = Literal["replayed", "quick", "without_input"]

_KINDS = {"enclosure": enclosure, "design": design, "worst_case_error": worst_case}
_SOURCES = (
    "The numbered lemmas and theorems are those of capcover's manual, docs/proofs.md, and "
    "docs/trusted-base.md lists what they assume of the machine. The definitions follow Y. Zhou "
    "and X. Chen, Spherical $t_ε$-designs for approximations on the sphere, arXiv:1502.03562."
)


def explanation(doc: Document, checking: Checking, paths: Sequence[str]) -> Text:
    """`paths` are the arguments of the check. Unless it proves nothing, `doc` must have passed."""
    if doc["verdict"] == "not_proved":
        status = "None of this was replayed, and the command below rejects the certificate."
        parts = [
            *failure.paragraphs(doc),
            *given.paragraphs(doc),
            Paragraph("Record", f"{status} {given.hash_note(doc)}"),
        ]
        return Text(failure.title(doc), parts, list(_fields(doc, paths)))

    words = _KINDS[doc["kind"]]
    parts = [*given.paragraphs(doc), *words.paragraphs(doc)]
    if checking == "replayed":
        status = (
            f"The certificate was replayed by capcover {__version__} when this text was written: a "
            "fresh computation from the input confirmed every bound."
        )
    else:
        status = "The certificate was not replayed for this text."
        parts.insert(0, Paragraph("Not replayed", _unreplayed(doc, checking)))
    parts.append(Paragraph("Record", f"{status} {_SOURCES} {given.hash_note(doc)}"))
    return Text(words.title(doc), parts, list(_fields(doc, paths)))


def _unreplayed(doc: Document, checking: Checking) -> str:
    sentences = [
        "What follows is the certificate's claim. Its final inequalities were derived again, but "
        "the computations behind them were not repeated.",
        "The input has the recorded hash."
        if checking == "quick"
        else "The input was not at hand, so not even its hash was compared.",
        *on_trust("quick", trusted(doc)),
    ]
    return " ".join(sentences)


def _fields(doc: Document, paths: Sequence[str]) -> Iterator[Field]:
    read = doc["input"]
    yield Field("Input", read["name"], is_code=True)
    if read["reading"]:
        yield Field("Read as", read["reading"])
    if read["options"]:
        yield Field("Options", ", ".join(f"{k} = {v}" for k, v in read["options"].items()))
    yield Field("SHA-256", read["sha256"].strip(), is_code=True)
    if "points_sha256" in read:
        yield Field("Of the points", read["points_sha256"].strip(), is_code=True)
    if "refined" in doc:
        yield Field("Refined table", doc["refined"]["name"], is_code=True)
        yield Field("Its SHA-256", doc["refined"]["sha256"].strip(), is_code=True)
    versions = [f"{name} {version}" for name, version in doc["software"].items()]
    yield Field("Made with", ", ".join([*versions, f"certificate format {doc['format_version']}"]))
    yield from (Field("Unverified", note) for note in doc["notes"])
    end_of_options = ["--"] if any(path.startswith("-") and path != "-" for path in paths) else []
    yield Field("Check with", shlex.join(["capcover", "check", *end_of_options, *paths]), True)
