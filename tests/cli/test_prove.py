"""What `capcover prove` passes on, on tables small enough for mutation testing."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import capcover
from capcover.api.verbs.prove import Prove
from capcover.batch.driver import BatchOptions
from capcover.cli.display import Display
from capcover.formats.sources import single

DESIGN = capcover.export(2).xyz


@pytest.fixture(autouse=True)
def _table(run):
    np.savetxt("table.txt", DESIGN)


def test_the_options_and_the_exit_status(run):
    flags = ["--degree", 1, "--epsilon", 0.5, "--max-move", 0.01, "--layout", "z,y,x"]
    result = run("prove", "table.txt", "--json", *flags)
    document = json.loads(result.stdout)
    assert (result.exit_code, document["degree"]) == (0, 1)
    assert document["options"] == {"epsilon": "0.5", "max_move": "0.01"}
    assert document["input"]["options"] == {"layout": "z,y,x"}
    assert run("prove", "table.txt", "--degree", 3).exit_code == 1


def test_a_certificate_is_kept_unless_the_request_differs_or_a_table_is_wanted(run):
    def is_kept(*flags):
        return "kept from" in run("prove", "table.txt", "-o", "out/", *flags).stdout

    assert not is_kept() and is_kept()
    assert not is_kept("--refined", "fine.csv", "--digits", 20) and Path("fine.csv").exists()
    assert not is_kept("--degree", 1)


def test_the_refined_table_is_written_on_saving_and_not_by_the_job():
    source, arguments = single("table.txt"), {"degree": None, "max_move": None, "digits": 20}
    verb = Prove([source], BatchOptions(), Display(), {}, arguments, "fine.txt")
    task = verb.read(source)
    proof = pickle.loads(pickle.dumps(verb.job(task).run))(progress=lambda step: None)
    assert not Path("fine.txt").exists()
    assert verb.save(task, pickle.loads(pickle.dumps(proof)), is_kept=False)
    certificate = proof.certificate
    assert certificate.to_dict()["refined"]["sha256"] == capcover.read_points("fine.txt").sha256


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("table.txt --refined x.json -o ./x.json", "name the same file"),
        ("table.txt - --refined x.txt", "needs one table"),
        ("sets.mat --refined x.txt", "needs one table"),
        ("folder --refined x.txt", "needs one table"),
        ("table.txt --refined table.txt --degree 3", "never overwritten"),
        ("folder --digits 20", "needs --refined"),
        ("missing.txt --epsilon 1", "less than 1"),
    ],
)
def test_what_cannot_be_done_is_refused(run, arguments, cause):
    scipy.io.savemat("sets.mat", {"a": DESIGN, "b": np.vstack([DESIGN, -DESIGN])})
    Path("folder").mkdir()
    for name in "ab":
        np.savetxt(f"folder/{name}.txt", DESIGN)
    result = run("prove", *arguments.split())
    assert result.exit_code == 2 and result.stderr.count(cause) == 1


def test_one_set_of_several_or_standard_input_can_be_refined(run):
    scipy.io.savemat("sets.mat", {"a": DESIGN, "b": np.vstack([DESIGN, -DESIGN])})
    assert run("prove", "sets.mat", "--variable", "a", "--refined", "a.txt").exit_code == 0
    text = Path("table.txt").read_text()
    assert run("prove", "-", "--refined", "b.txt", input=text).exit_code == 0
    assert capcover.read_points("a.txt").to_array() == pytest.approx(np.loadtxt("b.txt"))


def test_each_error_in_a_batch_names_its_file(run):
    np.savetxt("sf300.9.txt", DESIGN)
    result = run("prove", "table.txt", "sf300.9.txt")
    assert result.exit_code == 2 and "sf300.9.txt: the name states the degree 300" in result.stderr
