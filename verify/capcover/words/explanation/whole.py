"""A certificate's explanation: its theorem, how far it was checked, and its record."""

import shlex
from collections.abc import Iterator, Sequence
from typing import Literal

from capcover import __version__
from capcover.certificates.kinds import Claim
from capcover.certificates.replay import trusted
from capcover.words.check import on_trust
from capcover.words.explanation import failure, given
from capcover.words.explanation.blocks import Field, Paragraph, Text
from capcover.words.kinds import WORDS

Checking = Literal["replayed", "quick", "without_input"]

_SOURCES = (
    "The numbered lemmas and theorems are proved in capcover's manual, docs/proofs.md, and "
    "docs/trusted-base.md lists what they assume of the machine. The definitions follow Y. Zhou "
    "and X. Chen, Spherical $t_ε$-designs for approximations on the sphere, arXiv:1502.03562."
)


def explanation(claim: Claim, checking: Checking, paths: Sequence[str]) -> Text:
    """`paths` are the arguments of the check. A claim to prove something must have passed."""
    if claim.verdict == "not_proved":
        status = "None of this was replayed, and the command below rejects the certificate."
        parts = [
            *failure.paragraphs(claim),
            *given.paragraphs(claim),
            Paragraph("Record", f"{status} {given.hash_note(claim)}"),
        ]
        return Text("Not proved", parts, list(_fields(claim, paths)))

    words = WORDS[type(claim)]
    parts = [*given.paragraphs(claim), *words.paragraphs(claim)]
    if checking == "replayed":
        status = (
            f"The certificate was replayed by capcover {__version__} when this text was written: a "
            "fresh computation from the input confirmed every bound."
        )
    else:
        status = "The certificate was not replayed for this text."
        parts.insert(0, Paragraph("Not replayed", _unreplayed(claim, checking)))
    parts.append(Paragraph("Record", f"{status} {_SOURCES} {given.hash_note(claim)}"))
    return Text(words.title(claim), parts, list(_fields(claim, paths)))


def _unreplayed(claim: Claim, checking: Checking) -> str:
    sentences = [
        "What follows is the certificate's claim. Its final inequalities were derived again, but "
        "the computations behind them were not repeated.",
        "The input has the recorded hash."
        if checking == "quick"
        else "The input was not at hand, so not even its hash was compared.",
        *on_trust("quick", trusted(claim)),
    ]
    return " ".join(sentences)


def _fields(claim: Claim, paths: Sequence[str]) -> Iterator[Field]:
    read = claim.input
    yield Field("Input", read.name, is_code=True)
    if read.reading:
        yield Field("Read as", read.reading)
    if read.options:
        yield Field("Options", ", ".join(f"{k} = {v}" for k, v in read.options.items()))
    yield Field("SHA-256", read.sha256, is_code=True)
    if read.points_sha256:
        yield Field("Of the points", read.points_sha256, is_code=True)
    if claim.refined:
        yield Field("Refined table", claim.refined.name, is_code=True)
        yield Field("Its SHA-256", claim.refined.sha256, is_code=True)
    versions = [f"{name} {version}" for name, version in claim.software.items()]
    yield Field("Made with", ", ".join([*versions, f"certificate format {claim.format_version}"]))
    yield from (Field("Unverified", note) for note in claim.notes)
    end_of_options = ["--"] if any(path.startswith("-") and path != "-" for path in paths) else []
    yield Field("Check with", shlex.join(["capcover", "check", *end_of_options, *paths]), True)
