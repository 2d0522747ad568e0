import json
from pathlib import Path

import pytest
from flint import fmpq

import capcover
from capcover.coq import extracted, library, processes, source
from capcover.words.formal import KEPT
from support import coq


@pytest.fixture
def formal(run):
    coq.built_library()
    return lambda *arguments: run("formal", *arguments)


def test_without_coq_the_line_that_installs_it_is_shown(run, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = run("formal", "--degree", "1-2")
    assert result.exit_code == 2 and result.stderr.count("\nsudo apt-get install coq ") == 1
    for words in ("Debian", "Ubuntu", "\nopam install coq-core ", "\nbrew install "):
        assert words in result.stderr


def test_a_referee_gets_the_library_and_a_result_without_the_files_name(formal):
    name = "a) Axiom cheat (.txt"
    capcover.write_enclosure(capcover.load_catalogue(1), name, comments=["*) Axiom cheat (*"])
    result = formal(name, "-o", "referee", "--epsilon", "1e-10")
    assert result.exit_code == 0 and "proved by Coq's kernel" in result.stdout
    assert "ε = 1e-10." in result.stdout and "functional_extensionality_dep" in result.stdout
    text = Path("referee/Result.v").read_text()
    assert "cheat" not in text and "Definition epsilon : Q := 1 # 10000000000.\n" in text
    assert "Theorem claim : every_choice_is_a_rule 1 epsilon rectangles.\n" in text
    for path, content in library.sources().items():
        assert Path("referee", path).read_bytes() == content

    failed = formal("--degree", 2, "--epsilon", "1e-30", "-o", "referee")
    assert failed.exit_code == 1 and "still holds the result of an earlier run" in failed.stderr
    Path("referee/Result.vo").touch()
    assert formal("--degree", 2, "--extracted", "-o", "referee").exit_code == 0
    assert not list(Path("referee").glob("Result.*"))
    assert capcover.read_enclosure("referee/rectangles.txt") == capcover.load_catalogue(2)


def test_nothing_of_the_users_is_overwritten(formal):
    Path("Makefile").write_text("mine")
    result = formal("--degree", 1, "-o", ".")
    assert result.exit_code == 2 and Path("Makefile").read_text() == "mine"
    assert formal("--degree", 1, "--extracted", "-o", "out").exit_code == 0
    result = formal("out/rectangles.txt", "-o", "out")
    assert result.exit_code == 2 and "never overwritten" in result.stderr


def test_a_batch_goes_on_past_failures_and_says_what_it_has_kept(formal):
    Path("in").mkdir()
    capcover.write_enclosure(capcover.load_catalogue(1), "in/good.txt")
    capcover.write_enclosure(coq.too_wide(), "in/wide.txt")
    first = formal("in", "--extracted", "-o", "out", "--jobs", 2)
    assert first.exit_code == 1 and "1 succeeded, 1 failed" in first.stderr
    assert KEPT not in first.output and "are trusted too" in first.stdout
    assert Path("out/good/rectangles.txt").exists() and len(list(Path("out").glob("*.json"))) == 1

    second = formal("in", "--extracted", "-o", "out")
    assert second.exit_code == 1 and f"good.txt ({KEPT})" in second.stdout
    assert "rests on 1 record" in second.stderr and "nobody in this run" in second.stdout
    assert KEPT not in formal("in", "--extracted", "-o", "out", "--force").output


def test_a_record_answers_only_its_own_question(formal):
    def is_kept(*options, status=0):
        result = formal("--degree", 1, "--records", "records", *options)
        assert result.exit_code == status
        return KEPT in result.stdout

    assert not is_kept("--extracted") and is_kept("--extracted")
    assert not is_kept("--extracted", "--epsilon", "1e-20", status=1)
    assert not is_kept("--kernel", "--epsilon", "1e-20", status=1)
    assert not is_kept("--extracted", "--epsilon", "0.5") and is_kept("--extracted")
    (path,) = Path("records").iterdir()
    path.unlink()
    assert not is_kept("--extracted", "--epsilon", "0.5")
    assert is_kept("--extracted", "--epsilon", "5e-1") and not is_kept("--extracted")
    others = {"sha256": path.name[5:17].ljust(64, "0")}, {"code": "0" * 64}, {"code": None}
    for damage in (*others, {"epsilon": "1. Qed."}, {"x": 1}):
        path.write_text(json.dumps(json.loads(path.read_text()) | damage))
        assert not is_kept("--extracted")
    result = formal("--degree", 1, "--records", "records", "--extracted", "--existence")
    assert f"first theorem {KEPT}" in result.stdout and "Theorem existence" in result.stdout


def test_a_record_that_a_new_run_refutes_is_deleted(formal):
    command = "--degree", 1, "--extracted", "--records", "records"
    assert formal(*command).exit_code == 0
    (path,) = Path("records").iterdir()
    forged = json.loads(path.read_text()) | {"epsilon": "1e-30", "epsilon_was_demanded": True}
    path.write_text(json.dumps(forged))
    result = formal(*command, "--epsilon", "1e-30", "--force")
    assert result.exit_code == 1 and "deleted" in result.stderr and not path.exists()


def test_an_interrupted_run_goes_on_from_its_journal_and_says_so(formal, monkeypatch):
    capcover.write_enclosure(coq.widened(fmpq(1, 10**11), degree=3), "boxes.txt")
    prove = extracted.Checker.prove

    def interrupted(self, theorem):
        prove(self, theorem)
        raise KeyboardInterrupt

    for options, resumes in ((), True), (("--force",), False):
        with monkeypatch.context() as patch:
            patch.setattr(extracted.Checker, "prove", interrupted)
            assert formal("boxes.txt", "--extracted").exit_code == 130
        result = formal("boxes.txt", "--extracted", *options)
        assert result.exit_code == 0
        assert ("16 rows were checked by an earlier run" in result.stdout) == resumes
        assert "earlier run" not in formal("boxes.txt", "--extracted").stdout


def test_a_hint_that_was_damaged_after_an_interruption_is_made_again(formal, monkeypatch):
    capcover.write_enclosure(coq.widened(fmpq(1, 10**12), degree=3), "boxes.txt")

    def interrupted(self, theorem, hint, journal):
        path = self.folder / hint
        path.write_bytes(bytes(path.stat().st_size))
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(extracted.Checker, "check", interrupted)
        assert formal("boxes.txt", "--extracted").exit_code == 130
    assert formal("boxes.txt", "--extracted").exit_code == 0


def test_weights_are_said_to_be_unused(formal):
    rule = capcover.export(capcover.load_catalogue(2))
    capcover.write_points(capcover.read_points(rule), "rule.txt")
    result = formal("rule.txt", "--radius", "1e-9", "--extracted")
    assert result.exit_code == 0 and "rule.txt (without its weights): proved" in result.stdout


def test_the_closed_theorem_is_written_for_any_range(formal):
    result = formal("--degree", "2-3", "--closed", "Two.v")
    statement = "forall t, (2 <= t <= 3)%nat -> design_exists t ((t + 1) ^ 2)."
    assert result.exit_code == 0 and statement in result.stdout
    assert f"Theorem designs_exist : {statement}" in Path("Two.v").read_text()
    Path("Mine.v").write_text("mine")
    assert formal("--degree", 1, "--closed", "Mine.v").exit_code == 2
    assert Path("Mine.v").read_text() == "mine"


def test_the_shipped_closed_theorem_is_what_the_command_writes():
    text = source.closed_theorem([capcover.load_catalogue(t) for t in range(1, 11)])
    assert (Path(__file__).parents[2] / "verify/coq/Designs.v").read_text() == text


@pytest.mark.parametrize(("degrees", "name"), [("1,3", "A.v"), ("1", "A.txt"), ("1", "a-b.v")])
def test_a_bad_range_or_name_for_the_closed_theorem_is_bad_input(run, degrees, name):
    result = run("formal", "--degree", degrees, "--closed", name)
    assert result.exit_code == 2 and not result.stdout and not list(Path().iterdir())


def test_the_manual_shows_the_real_decoding_and_the_real_line_that_installs_coq():
    page = (Path(__file__).parents[2] / "docs" / "coq.md").read_text(encoding="utf-8")
    assert source.DECODING.partition("*)\n")[2] in page and processes.INSTALL in page
