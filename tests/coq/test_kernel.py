"""What Coq's kernel itself accepts and refuses, with no forecast in between."""

import pytest
from flint import fmpq

import capcover
from capcover.coq import kernel, source
from capcover.coq.library import CoqLibrary
from capcover.coq.processes import Ended
from capcover.coq.verdicts import FormalRequest, Verdict
from capcover.errors import NotProvedError
from capcover.progress import silent
from support import coq


@pytest.fixture(autouse=True)
def library():
    return coq.built_library()


def test_the_checkers_refuse_bad_rectangles_and_bad_hints(tmp_path):
    sets = {
        "good": capcover.load_catalogue(2),
        "wide": coq.too_wide(),
        "repeated": coq.repeated_point(),
        "circle": coq.on_one_circle(),
        "moved": coq.without_a_design(),
    }
    definitions = """
        From Capcover Require Import Checker.Outcome.
        Definition start := fst (approx_existence_hint 2 good).
        Definition columns := snd (approx_existence_hint 2 good).
        Definition outside := (1 # 1000000, 0)%Q :: tl start.
        Definition moving_the_pole := map (fun column => 1%sint63 :: tl column) columns.
    """
    findings = [
        ("examine 2 good approx_hint", "Reached _"),
        ("examine 2 wide approx_hint", "Failed (Too_wide _)"),
        ("examine 2 (box 1 0 0 0 :: tl good) approx_hint", "Failed Empty_rectangle"),
        ("examine 2 (tl good) approx_hint", "Failed Wrong_count"),
        ("examine 3 good approx_hint", "Failed Wrong_count"),
        ("examine 2 repeated approx_hint", "Failed (Not_an_inverse | Malformed_hint)"),
        ("examine 2 circle approx_hint", "Failed (Not_an_inverse | Malformed_hint)"),
        ("examine 2 good (fun c => rev (approx_hint c))", "Failed Not_an_inverse"),
        ("examine 2 good (fun c => removelast (approx_hint c))", "Failed Malformed_hint"),
        ("checker 2 (1 # 10 ^ 13) good approx_hint", "true"),
        ("checker 2 (1 # 10 ^ 16) good approx_hint", "false"),
        ("checker 2 1 good approx_hint", "false"),
        ("examine_existence 2 good (start, columns)", "Reached _"),
        ("examine 2 moved approx_hint", "Reached _"),
        ("examine_existence 2 moved (approx_existence_hint 2 moved)", "Failed _"),
        ("examine_existence 2 good (outside, columns)", "Failed Start_outside"),
        ("examine_existence 2 good (start, rev columns)", "Failed Not_an_inverse"),
        ("examine_existence 2 good (start, removelast columns)", "Failed Malformed_hint"),
        ("examine_existence 2 good (start, moving_the_pole)", "Failed Too_narrow"),
    ]
    goals = [
        f"Goal match {term} with {found} => True | _ => False end. Proof. now vm_compute. Qed."
        for term, found in findings
    ]
    lists = [source.rectangles(enclosure, name) for name, enclosure in sets.items()]
    text = "\n".join([source.IMPORTS, source.DECODING, *lists, definitions, *goals])
    (tmp_path / "Refusals.v").write_text(text)
    ended = coq.coqc(tmp_path / "Refusals.v")
    assert ended.returncode == 0, ended.stderr


def test_each_numeral_has_exactly_its_value(tmp_path):
    values = [0, 3, -3, fmpq(-1, 8), fmpq(1, 3), fmpq(-22, 7), 10**18, fmpq(1, 10**18)]
    values += [fmpq(10**19 + 1, 10**19), fmpq(-1, 2**200), fmpq(10**36 - 1, 10**18)]
    goals = [
        f"Goal Qeq_bool (fst (fst (box {source.numeral(x)} 0 0 0)))%sint63 ({x.p} # {x.q}) = true."
        " Proof. now vm_compute. Qed."
        for x in map(fmpq, values)
    ]
    (tmp_path / "Numbers.v").write_text("\n".join([source.IMPORTS, source.DECODING, *goals]))
    ended = coq.coqc(tmp_path / "Numbers.v")
    assert ended.returncode == 0, ended.stderr


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1 # 10000000.", "1 # 1000000000000."),
        ("is_a_rule 2 ", "is_a_rule 3 "),
        ("[1; 210946022", "[1; 210956022"),
        ("[2; 356217591", "[2; 346217591"),
    ],
)
def test_an_edited_result_does_not_compile(library, tmp_path, old, new):
    enclosure = coq.widened(fmpq(1, 10**9))
    text = source.result(enclosure, "1e-7", ["rule"])
    assert old in text and capcover.formal(enclosure, epsilon="1e-7", tier="extracted")
    with pytest.raises(NotProvedError, match=r"did not accept Result\.v"):
        kernel.check_theorems(library, tmp_path / "Result.v", text.replace(old, new), "x")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Axiom cheat : False. Print Assumptions cheat.", "assumes cheat"),
        ("Lemma claim : False. Admitted. Print Assumptions claim.", "assumes claim"),
        ("Definition nothing := 0.", "did not list the axioms"),
    ],
)
def test_only_the_listed_axioms_are_allowed(library, tmp_path, text, message):
    with pytest.raises(NotProvedError, match=message):
        kernel.check_theorems(library, tmp_path / "Result.v", text, "x")


def test_a_false_forecast_proves_nothing(monkeypatch):
    claimed = Verdict("rule", None, "0.5")
    monkeypatch.setattr(kernel.Checker, "forecast", lambda *_: claimed)
    with pytest.raises(NotProvedError, match="did not accept"):
        capcover.formal(coq.too_wide())


def test_without_ocaml_coq_makes_the_same_forecast(monkeypatch):
    moved, wide = coq.without_a_design(), coq.too_wide()
    expected = capcover.formal(moved, tier="extracted").epsilon, capcover.formal(wide).summary
    monkeypatch.setattr(CoqLibrary, "has_program", False)
    result = capcover.formal(moved, existence=True)
    assert not result and result.theorems == ("every_choice_is_a_rule 2 epsilon rectangles",)
    assert (result.epsilon, capcover.formal(wide).summary) == expected


@pytest.fixture
def without_ocaml(library, monkeypatch, tmp_path):
    """Prove both theorems with a `coqc` that prints these forecasts and accepts every result."""

    def prove(*forecasts, epsilon=None):
        left = iter(forecasts)

        def coqc(command, _):
            if command[-1] == kernel.RESULT:
                return Ended(0, ["Axioms:", "", "classic : forall P : Prop,", "  P \\/ ~ P"])
            return Ended(0, [f"     = {next(left)}", "     : outcome"])

        monkeypatch.setattr(CoqLibrary, "has_program", False)
        monkeypatch.setattr(kernel, "run", coqc)
        monkeypatch.setattr(kernel, "propose_shortcut", lambda *_: None)
        monkeypatch.setattr(kernel, "cpu_seconds", iter([5.0, 7.0, 7.0]).__next__)
        request = FormalRequest("kernel", ("rule", "existence"), epsilon, 1)
        return kernel.prove(library, capcover.load_catalogue(1), request, tmp_path, silent)

    return prove


@pytest.mark.parametrize(
    ("demanded", "epsilon"), [(None, "0.25"), ("0.25", "0.25"), ("0.5", "0.5")]
)
def test_a_forecast_in_coq_proposes_the_least_epsilon_or_the_demanded_one(
    without_ocaml, demanded, epsilon
):
    verdicts, axioms = without_ocaml(f"Reached {2**78}%Z", "Reached 0%Z", epsilon=demanded)
    assert axioms == ["Classical_Prop.classic"]
    assert verdicts == [
        Verdict("rule", None, epsilon, cpu_seconds=2.0, reached="0.25"),
        Verdict("existence", None, cpu_seconds=2.0),
    ]


@pytest.mark.parametrize(
    ("forecast", "demanded", "refusal", "figure"),
    [
        (f"Reached {2**78}%Z", "0.2", "Epsilon", "0.25"),
        (f"Reached {2**80}%Z", None, "Epsilon", "1"),
        ("Outcome.Failed (Outcome.Too_wide 3%Z)", None, "Too_wide", "3"),
        ("Outcome.Failed Outcome.Not_an_inverse", None, "Not_an_inverse", None),
    ],
)
def test_a_rule_that_is_refused_ends_the_run(without_ocaml, forecast, demanded, refusal, figure):
    expected = [Verdict("rule", refusal, figure=figure)], []
    assert without_ocaml(forecast, epsilon=demanded) == expected


def test_a_forecast_that_cannot_be_read_proves_nothing(without_ocaml):
    with pytest.raises(NotProvedError, match="forecast cannot be read"):
        without_ocaml("Reached")
