"""The hash of the code that a proof runs. A record counts for as long as this is unchanged.

In the kernel that code is the statement, the checker and its hints, with every definition that they
use. An extracted run adds the directives for extraction and our OCaml. Comments, layout, lemmas,
proofs, the Makefile and whatever is not used are left out.

The hash is taken from the sources, and not from the OCaml that Coq generates. So it is the same on
every version of Coq, and needs neither Coq nor a build. Changing how it is taken voids all records.
"""

import hashlib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import PurePosixPath
from typing import Literal, NamedTuple

from capcover.coq.declarations import CoqSources, Words, closure, ocaml_program, sentences
from capcover.coq.library import sources
from capcover.coq.source import DECODING
from capcover.coq.verdicts import Theorem, Tier


class EntryPoints(NamedTuple):
    """Where the code of a theorem starts. A definition is given as its file and its name."""

    statements: tuple[str, ...]
    """Its own, and any that it rests on."""
    in_kernel: tuple[str, ...]
    """The checkers and hints that its proof in Result.v runs."""
    extraction: str = "Extraction/Extract.v"
    driver: str = "Extraction/main.ml"


_RULE = ("Checker/Checker.v checker", "Checker/Proposal.v approx_hint")
ENTRY_POINTS: dict[Theorem, EntryPoints] = {
    "rule": EntryPoints(("Claim.v every_choice_is_a_rule",), _RULE),
    "existence": EntryPoints(
        ("Claim.v every_choice_is_a_rule", "Claim.v some_choice_is_a_design"),
        (
            *_RULE,
            "Existence/LongitudeChecker.v longitude_checker",
            "Existence/ExistenceChecker.v existence_checker",
            "Existence/Newton.v approx_existence_hint",
        ),
    ),
}
_OF_TABLES = EntryPoints(
    ("TableClaim.v design_near", "TableClaim.v rule_near"),
    (
        "Tables/TableChecker.v equations_checker",
        "Tables/TableChecker.v design_checker",
        "Tables/TableChecker.v rule_checker",
        "Tables/Inverse.v approx_columns",
        "Tables/Hint.v read_words",
    ),
    "Extraction/ExtractTables.v",
    "Extraction/tables_main.ml",
)
Subject = Theorem | Literal["table"]
"""A theorem on rectangles, or those on a table, which share their code."""
_WORD_LITERAL = "Uint63.of_int"
"""Extracted code calls this for each literal, although no directive names it."""


@cache
def fingerprint(theorem: Subject, tier: Tier) -> str:
    """For the library that ships with capcover."""
    return fingerprint_of(sources(), theorem, tier)


def fingerprint_of(files: Mapping[str, bytes], theorem: Subject, tier: Tier) -> str:
    lines = sorted(" ".join(words) for words in code_of(files, theorem, tier))
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def code_of(files: Mapping[str, bytes], theorem: Subject, tier: Tier) -> set[Words]:
    """The pieces of the library's `files` that state the theorem, and that its proof runs."""
    texts = {path: content.decode() for path, content in files.items()}
    coq = CoqSources({path: text for path, text in texts.items() if path.endswith(".v")})
    entry = _OF_TABLES if theorem == "table" else ENTRY_POINTS[theorem]
    statement = _definitions(coq, entry.statements)
    if tier == "kernel":
        return statement | _definitions(coq, entry.in_kernel) | set(sentences(DECODING))
    return statement | _program(coq, texts, entry)


def _definitions(coq: CoqSources, entry_points: Iterable[str]) -> set[Words]:
    roots = []
    for path, name in map(str.split, entry_points):
        if not (found := coq.lookup(coq.file(path), name)):
            raise LookupError(f"{path} does not define {name}")
        roots += found
    return {declaration.words for declaration in closure(roots)}


def _program(coq: CoqSources, texts: Mapping[str, str], entry: EntryPoints) -> set[Words]:
    """The driver, the definitions that it calls, and the directives that apply to those."""
    paths = [PurePosixPath(path) for path in texts if path.endswith(".ml")]
    driver = PurePosixPath(entry.driver)
    modules = {_module(path): texts[str(path)] for path in paths if path.parent == driver.parent}
    in_driver = ocaml_program(modules, _module(driver), [])
    called = {part for words in in_driver for word in words for part in word.split(".")}

    file = coq.file(entry.extraction)
    said = file.sentences + [each for path in file.required for each in coq.file(path).sentences]
    offered = [word for each in said if each[:2] == ("Separate", "Extraction") for word in each[2:]]
    roots = [word for word in offered if word.rpartition(".")[2] in called]
    used = closure(each for word in roots for each in coq.lookup(file, word))

    directives: set[Words] = {(x,) for each in said for x in each if x.startswith("ExtrOcaml")}
    for sentence in said:
        if sentence[0] == "Extract":
            ours = coq.lookup(file, sentence[3 if sentence[1] == "Inlined" else 2])
            if not ours or used.intersection(ours):
                directives.add(sentence)
    quoted = " ".join(word.strip('"') for each in directives for word in each if word[0] == '"')
    in_ocaml = ocaml_program(modules, _module(driver), [_WORD_LITERAL, *quoted.split()])
    return {declaration.words for declaration in used} | directives | in_ocaml


def _module(path: PurePosixPath) -> str:
    return path.stem.capitalize()
