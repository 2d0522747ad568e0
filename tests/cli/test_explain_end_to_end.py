"""Every kind of certificate as a theorem that claims what it claims, and no more."""

import json
import math
import re
import shlex
import shutil
import subprocess
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from markdown_it import MarkdownIt

import capcover
from capcover.report.classical import lebedev
from capcover.wording import printable
from support.tex import HOSTILE, compiled, needs_tex

ROOT = Path(__file__).parents[2]
OLD = ["corollary", "sharp", "both-routes", "arb", "conditional", "wce", "plain", "weighted"]
OLD += ["antipodal", "antipodal-weighted"]
NEW = ["design", "symmetric", "rule", "negative", "demanded", "ignored", "digits", "covered"]
FAILED = ["not-proved", "too-high"]
NUMBER = r"-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The certificates of the release, and new ones of each kind, beside their inputs."""
    path = tmp_path_factory.mktemp("explain") / "files"
    shutil.copytree(ROOT / "tests/released/files", path)
    for order in (5, 7, 13):
        np.save(path / f"l{order}.npy", lebedev(order))
    np.save(path / "points.npy", capcover.export(3).xyz)
    made = {
        "design": capcover.prove(path / "plain.txt"),
        "symmetric": capcover.prove(path / "antipodal.txt"),
        "rule": capcover.prove(path / "l7.npy"),
        "negative": capcover.prove(path / "l13.npy"),
        "demanded": capcover.prove(path / "weighted.txt", epsilon=0.5),
        "ignored": capcover.prove(path / "l5.npy", epsilon=0),
        "digits": capcover.prove(path / "l7.npy", refined=path / "fine.txt", digits=40),
        "covered": capcover.certify(path / "points.npy"),
        "too-high": capcover.prove(path / "plain.txt", 6),
    }
    for name, certificate in made.items():
        certificate.save(path / f"{name}.json")
    return path


@pytest.fixture
def explain(run, folder):
    def invoke(name, *flags, status=0):
        result = run("explain", folder / f"{name}.json", *flags)
        assert result.exit_code == status, result.output
        return " ".join(result.stdout.split())

    return invoke


def load(folder, name):
    return json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))


def edited(folder, name, change):
    """A changed copy in the current folder."""
    change(document := load(folder, name))
    Path("edited.json").write_text(json.dumps(document), encoding="utf-8")
    return "edited.json"


def theorem(text):
    return re.search(r"[Tt]heorem\. (.*?) Proof\.", text)[1]


@pytest.mark.parametrize("name", OLD + NEW)
def test_the_record_is_whole_and_its_command_accepts(explain, run, folder, name):
    text, document = explain(name), load(folder, name)
    assert "was replayed by capcover" in text and "Not replayed" not in text and "∎" in text
    assert document["input"]["sha256"] in text
    assert f"python-flint {document['software']['python-flint']}" in text
    program, *arguments = shlex.split(text.split("Check with ")[1])
    assert program == "capcover" and run(*arguments).exit_code == 0

    manual = (ROOT / "docs/proofs.md").read_text(encoding="utf-8")
    for kind, numbers in re.findall(
        r"(Lemma|Theorem)s? ((?:[0-9]+(?:, with|,| and| or)? ?)+)", text
    ):
        assert all(f"### {kind} {n} " in manual for n in re.findall("[0-9]+", numbers))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("corollary", "Every choice of one point from each of the 16 rectangles"),
        ("conditional", "This is not proved. Then every choice"),
        ("plain", "There is an exact spherical t-design with t = 5 and N = 23 distinct points."),
        ("symmetric", "It has the symmetry"),
        ("rule", "positive, and it is a t_ε-design with ε = 0.1923078. It has the symmetry Oh"),
        ("rule", "1 orbit of size 6, 1 orbit of size 8, 1 orbit of size 12."),
        ("negative", "Not all its weights are positive."),
        ("ignored", "The table's own weights are not used."),
        ("digits", "of that in the refined table."),
        ("wce", "≤ E_s ≤"),
    ],
)
def test_the_theorem_says(explain, name, words):
    assert words in theorem(explain(name, "--quick"))


@pytest.mark.parametrize(
    ("name", "absent"),
    [
        ("conditional", ["Theorem.", "Lemma 15 gives"]),
        ("sharp", ["Corollary 3.3"]),
        ("corollary", ["Theorem 20", "No ε below"]),
        ("arb", ["Lemma 5", "Lemma 8", "Lemmas 6"]),
        ("antipodal", ["symmetry"]),
        ("design", ["symmetry", "v_j"]),
        ("negative", ["it is a t_ε-design", "All its weights"]),
    ],
)
def test_nothing_else_is_claimed(explain, name, absent):
    text = explain(name, "--quick").split("Notation.")[1]
    assert [words for words in absent if words in text] == []


@pytest.mark.parametrize("name", OLD + NEW)
def test_each_number_is_the_certificates_or_weaker(explain, folder, name):
    text, document = explain(name, "--quick"), load(folder, name)
    claim, bounds, w = theorem(text), document["bounds"], document["witness"]
    if found := re.search(f"ε = ({NUMBER})", claim):
        assert Decimal(found[1]) == capcover.Certificate(document).certified_epsilon
    exact = {
        "r =": bounds.get("radius", {}).get("upper"),
        "q =": bounds.get("centre_separation", {}).get("lower"),
        "ν ≤": bounds.get("inverse_norm", {}).get("upper"),
        "− 4a) ≤": bounds.get("epsilon", {}).get("upper"),
        "No ε below": bounds.get("sharp_epsilon", {}).get("lower"),
        "E_s ≤": bounds.get("worst_case_error", {}).get("upper"),
        "has each point within": bounds.get("radius", {}).get("upper"),
        "η =": w.get("residual_upper"),
        "s₀ =": w.get("sigma_lower"),
        "≥ s =": w.get("sigma_lower"),
        "h =": w.get("shift_upper"),
        "g =": w.get("variation_upper"),
        "c =": w.get("centre_shift_upper"),
    }
    printed = [
        (Decimal(number), Decimal(value))
        for label, value in exact.items()
        for number in re.findall(rf"(?<![\w·]){re.escape(label)} ({NUMBER})(?!/)", text)
    ]
    assert printed and all(a == b for a, b in printed)
    weaker = {"Each point is": "distance", "each weight": "weight_distance"}
    for label, key in (weaker | {"is also": "refined_distance"}).items():
        found = re.search(f"{label} within ({NUMBER})", claim)
        assert bool(found) == (key in bounds)
        assert not found or 1 <= Decimal(found[1]) / Decimal(bounds[key]["upper"]) <= Decimal(
            "1.01"
        )


@pytest.mark.parametrize("name", ["corollary", "design", "negative", "weighted"])
def test_the_derived_numbers_are_rounded_up(explain, folder, name):
    text, document = explain(name, "--quick"), load(folder, name)
    t, w = document["degree"], {key: float(x) for key, x in document["witness"].items()}
    k = (t + 1) * math.sqrt(t * (t + 2) / (16 * math.pi))
    assert k <= float(re.search(f"(?:K ≤|which is at most) ({NUMBER})", text)[1]) <= 1.001 * k
    s = w["sigma_lower"] - k * w.get("path_upper", 0)
    reach = w["residual_upper"] / s  # to first order
    assert reach <= float(re.search(rf"η\)\) ≤ ({NUMBER})", text)[1]) <= 1.002 * reach


@pytest.mark.parametrize("form", ["text", "markdown", "latex"])
@pytest.mark.parametrize("name", FAILED)
def test_a_failed_proof_is_no_theorem(explain, name, form):
    text = explain(name, "--format", form, status=1)
    assert "Not proved" in text[:70] and "Nothing is proved." in text
    assert not re.search("[Tt]heorem|Proof|∎|was replayed by", text)


def test_it_says_if_it_was_not_replayed(explain, run, folder):
    assert "The input has the recorded hash. Taken on trust" in explain("rule", "--quick")
    shutil.copy(folder / "rule.json", ".")
    result = run("explain", "rule.json", "-o", "proof.md")
    assert result.stderr == "wrote proof.md (not replayed, since its input was not found)\n"
    text = Path("proof.md").read_text(encoding="utf-8")
    assert text.index("not even its hash") < text.index("Theorem.") and "was replayed" not in text
    assert "was replayed" in run("explain", "rule.json", folder / "l7.npy").stdout


def test_a_certificate_that_fails_a_check_is_refused(run, folder):
    def refused(*arguments):
        result = run("explain", *arguments, "-o", "proof.tex")
        assert (result.exit_code, result.stdout, Path("proof.tex").exists()) == (1, "", False)
        return result.stderr

    forged = edited(folder, "corollary", lambda d: d.update(certified_epsilon="1e-30"))
    assert "certified_epsilon does not follow" in refused(forged)
    assert "REJECTED" in refused(forged, folder / "boxes.txt", "--quick")
    for name in ("design", "too-high"):
        assert "SHA-256 differs" in refused(folder / f"{name}.json", folder / "l7.npy", "--quick")
    consistent = edited(folder, "design", lambda d: d["witness"].update(sigma_lower="9"))
    assert "the replay does not confirm" in refused(consistent, folder / "plain.txt")


def hostile(document):
    document["input"].update(name=HOSTILE, reading=HOSTILE, options={HOSTILE: HOSTILE})
    document.update(notes=[HOSTILE], software={HOSTILE: HOSTILE})


def test_names_stay_text_in_markdown(run, folder):
    written = run("explain", edited(folder, "rule", hostile), "--format", "markdown").stdout
    lines = [token.children for token in MarkdownIt().parse(written) if token.type == "inline"]
    fields = [line for line in lines if "WWW" in "".join(each.content for each in line)]
    assert len(fields) == 5
    for line in fields:
        assert {each.type for each in line} <= {"text", "code_inline"}
        assert printable(HOSTILE) in "".join(each.content for each in line)


@needs_tex
def test_every_kind_compiles_and_fits(run, folder, tmp_path):
    paths = [folder / f"{name}.json" for name in OLD + NEW + FAILED]
    flags = ["--quick", "--format", "latex", "--fragment"]
    body = "".join(run("explain", path, *flags).stdout for path in paths)
    assert body.count(r"\section*") == len(paths) and "(U+" not in body
    compiled(tmp_path, rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")


@needs_tex
def test_names_stay_text_in_latex(run, folder, tmp_path):
    assert run("explain", edited(folder, "rule", hostile), "-o", "proof.tex").exit_code == 0
    pdf = compiled(tmp_path, Path("proof.tex").read_text(encoding="utf-8"))
    if shutil.which("pdftotext"):
        shown = subprocess.check_output(["pdftotext", pdf, "-"], text=True)
        assert r"\input{x}$a_b$&5%#1^^5c~" in "".join(shown.split())


def test_points_that_were_covered_are_called_so_with_the_hash_that_inspect_shows(explain, folder):
    text = explain("covered", "--quick")
    assert "The file gives points, and no rectangles." in text
    assert f"Of the points {capcover.read_points(folder / 'points.npy').sha256}" in text


def test_it_says_what_was_made_of_a_partial_table_whose_weights_total_1(run):
    Path("part.txt").write_text(
        "# x y z w\n1 0 0 0.4\n1 0 0 7\n" + "0.57735026918962576 " * 3 + "0.6"
    )
    assert run("prove", "part.txt", "--orbits", "Oh", "--skip", 2, "-o", "a.json").exit_code == 0
    text = " ".join(run("explain", "a.json").stdout.split())
    assert "nothing is claimed of them: 2." in text and "completed to 14 points" in text
    assert "of its weight there times 4π" in theorem(text)
