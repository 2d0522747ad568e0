"""A certificate as a few lines of text. Every printed bound is rounded outward."""

from collections.abc import Iterator

from capcover.certificates.document import Certificate
from capcover.wording import printable
from capcover.words import design as design_words
from capcover.words import enclosure as enclosure_words
from capcover.words.numbers import Document

VERDICTS = {"proved": "proved", "conditional": "CONDITIONAL", "not_proved": "NOT PROVED"}


def summary(certificate: Certificate, name: str | None = None) -> str:
    doc = certificate.to_dict()
    lines = [_heading(doc, name), *(f"  {line}".rstrip() for line in _body(doc))]
    return "\n".join(map(printable, lines))


def one_line(certificate: Certificate, name: str | None = None) -> str:
    """The summary's first line, with the main number of what was proved."""
    doc = certificate.to_dict()
    line = _heading(doc, name)
    if doc["verdict"] != "not_proved" and doc["kind"] == "enclosure":
        line += f", {enclosure_words.gist(doc)}"
    elif doc["verdict"] != "not_proved" and doc["kind"] == "design":
        line += f", {design_words.gist(doc)}"
    return printable(line)


def _heading(doc: Document, name: str | None) -> str:
    degree = "" if doc["degree"] is None else f"t = {doc['degree']}, "
    return (
        f"{name or doc['input']['name']}: {VERDICTS[doc['verdict']]} ({degree}N = {doc['points']})"
    )


def _body(doc: Document) -> Iterator[str]:
    words = enclosure_words if doc["kind"] == "enclosure" else design_words
    failed = {name: s for name, s in doc["hypotheses"].items() if s in ("false", "undecided")}
    if doc["verdict"] == "not_proved":
        yield " ".join(f"The hypothesis '{name}' is {status}." for name, status in failed.items())
    else:
        yield doc["statement"]
    yield from words.remarks(doc)
    if doc["input"]["reading"]:
        yield f"Read as: {doc['input']['reading']}"

    if doc["hypotheses"]:
        yield ""
    for name, status in doc["hypotheses"].items():
        margin = "" if status in ("not_checked", "assumed") else words.margin(doc, name)
        yield f"{name:<12} {status.replace('_', ' '):<11} {margin}"
    if bounds := list(words.bounds(doc)):
        yield from ("", *bounds)
    advised = doc["verdict"] == "not_proved" and doc["kind"] == "design"
    advice = design_words.advice(doc, failed) if advised else ()
    if closing := [*doc["notes"], *advice]:
        yield from ("", *closing)
