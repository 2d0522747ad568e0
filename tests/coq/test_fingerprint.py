"""Which changes of the library void a record, and which do not."""

import re

import pytest

import capcover
from capcover.coq import source
from capcover.coq.declarations import CoqSources, closure, without_comments
from capcover.coq.fingerprint import code_of, fingerprint, fingerprint_of
from capcover.coq.library import sources
from capcover.coq.verdicts import Shortcut
from support import coq

RUNS = [(theorem, tier) for tier in coq.TIERS for theorem in ("rule", "existence")]
KERNEL, EXTRACTED = RUNS[:2], RUNS[2:]


def voided(files):
    return [run for run in RUNS if fingerprint_of(files, *run) != fingerprint(*run)]


def test_comments_layout_proofs_and_unused_code_void_nothing():
    files = sources() | {"Makefile": b"", "Extraction/other.ml": b"let () = exit 3\n"}
    files["New/Unused.v"] = b"Definition checker := true. Definition centre := 0."
    for path, content in sources().items():
        if path.endswith(".v"):
            text = re.sub(r"(?s)\bProof\..*?Qed\.", "Proof. easy. Qed.", content.decode())
            text = without_comments(text).replace(" := ", " (* a (* b *) *)\n  := ")
            files[path] = f"From Coq Require Import ZArith. {text} Definition spare := 1.".encode()
        elif path.endswith(".ml"):
            files[path] = b"(* New. *)\n" + content.replace(b" = ", b"  =  ")
    files["Extraction/files.ml"] += b"\nlet spare = 1\n"
    assert voided(files) == []


@pytest.mark.parametrize(
    ("path", "old", "new", "expected"),
    [
        ("Claim.v", "(2 * PI)", "PI", RUNS),
        ("Checker/Checker.v", "Qle_bool 0 eps &&", "", RUNS),
        ("FixedPoint/Big.v", '"-" := big_sub', '"-" := big_add', RUNS),
        ("Checker/Checker.v", "accepts eps (examine t boxes rows_for).", "true.", KERNEL),
        ("Existence/ExistenceChecker.v", "then false else true", "then true else true", RUNS[1:]),
        ("Extraction/Extract.v", '"( * )"', '"( + )"', EXTRACTED),
        ("Extraction/Extract.v", "sub_big_int", "add_big_int", EXTRACTED),
        ("Extraction/main.ml", "exit 1", "exit 0", EXTRACTED),
        ("Extraction/files.ml", "Z.of_int 10", "Z.of_int 9", EXTRACTED),
        ("Extraction/uint63.ml", "a < b", "a <= b", EXTRACTED),
    ],
)
def test_a_change_of_code_voids_the_runs_that_use_it(path, old, new, expected):
    files = sources()
    assert old.encode() in files[path]
    files[path] = files[path].replace(old.encode(), new.encode())
    assert voided(files) == expected


def test_sections_modules_scopes_and_transparent_proofs_are_followed():
    first = """Module M. Definition deep := 1. End M.  Definition hidden := 2.
        Lemma computed : nat. Proof. exact 3. Defined.  Inductive sign := Plus | Minus.
        Section Other. Variable a : bool. End Other."""
    second = """From Capcover Require Import A.  Definition hidden := 4.
        Section S. Local Open Scope Z_scope. Variables (a b : Z) (c : Z). Let d := a.
        #[local] Definition root := (d, M.deep, hidden, computed, Minus). End S."""
    library = CoqSources({"A.v": first, "B.v": second})
    found = closure(library.lookup(library.file("B.v"), "root"))
    assert sorted("".join(each.words) for each in found) == [
        "Definitioncomputed:natProofexact3Defined",
        "Definitiondeep:=1",
        "Definitionhidden:=4",
        "Inductivesign:=Plus|Minus",
        "OpenScopeZ_scopeDefinitionroot:=(d,M.deep,hidden,computed,Minus)",
        "OpenScopeZ_scopeLetd:=a",
        "OpenScopeZ_scopeVariables(ab:Z)(c:Z)",
    ]


def words_in(theorem, tier):
    return {word for piece in code_of(sources(), theorem, tier) for word in piece}


@pytest.mark.parametrize(
    ("theorems", "shortcut"),
    [(["rule"], None), (["rule", "existence"], None), (["rule", "existence"], Shortcut("0.5", ()))],
)
def test_the_entry_points_cover_what_result_v_runs(theorems, shortcut):
    """Its proofs name hints, and theorems whose statements name the checkers."""
    text = without_comments(source.result(capcover.load_catalogue(1), "0.5", theorems, shortcut))
    coq_files = [content for path, content in sources().items() if path.endswith(".v")]
    library = without_comments("\n".join(x.decode() for x in coq_files))
    named = set(re.findall(r"\w+", "".join(re.findall(r"(?s)Proof\..*?Qed\.", text))))
    for name, statement in re.findall(r"(?s)(?:Theorem|Corollary) (\w+)(.*?)Proof\.", library):
        if name in named:
            named |= set(re.findall(r"\w+", statement))
    run = named & set(re.findall(r"(?:Definition|Fixpoint) (\w+)", library))
    run -= set(re.findall(r"Definition (\w+)[^=]*: Prop :=", library))  # these are never run
    assert "checker" in run and run <= words_in(theorems[-1], "kernel")


def test_all_that_coq_extracts_is_covered():
    generated = coq.built_library().folder / "Extraction" / "generated"
    ours = {path.rpartition("/")[2][:-2] for path in sources() if path.endswith(".v")}
    texts = [path.read_text() for path in generated.glob("*.ml") if path.stem in ours]
    extracted = set(re.findall(r"(?m)^let (?:rec )?(?:coq_)?(\w+)", "\n".join(texts)))
    covered = words_in("rule", "extracted")
    assert len(extracted) > 100
    assert {x for x in extracted if not {x, x.rstrip("0123456789")} & covered} == set()
