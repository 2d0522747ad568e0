"""A released certificate becomes one of the newest format, if a replay confirms it."""

from decimal import Decimal
from pathlib import Path

import pytest
from flint import fmpq

import capcover
from capcover.certificates import upgrade
from capcover.certificates.kinds import read_claim
from capcover.finding.files import CertificateFile
from capcover.finding.inputs import read_input
from capcover.finding.refined import find_refined
from capcover.progress import silent
from capcover.theorems.facts import Facts

RELEASED = Path(__file__).parents[1] / "released"
NAMES = ["files/" + x for x in ("corollary", "wce", "plain", "antipodal-weighted", "lebedev-5")]
NAMES += ["b901cd9/" + x for x in ("points", "plain", "group", "epsilon", "digits")]


def opened(name):
    file = CertificateFile(RELEASED / f"{name}.json")
    data = read_input(old := file.load(), None, file)
    return old.to_dict(), data, find_refined(old, file, data)


@pytest.mark.parametrize("name", NAMES)
def test_it_claims_as_much_and_is_accepted(name):
    old, data, refined = opened(name)
    old["notes"].append("A remark.")
    reasons, certificate = upgrade.upgraded(read_claim(old), data, refined, silent)
    new = certificate.to_dict()
    assert reasons == [] and new["format_version"] == 4 and old.keys() <= new.keys()
    assert all(new[key] == old[key] for key in ("degree", "options", "hypotheses", "notes"))
    assert old["input"].items() <= new["input"].items()
    for key, ends in old["bounds"].items():
        assert certificate.bounds[key].upper <= Decimal("1.01") * Decimal(ends["upper"])
    assert capcover.check(certificate, data, refined=refined)
    assert upgrade.upgraded(read_claim(new), data, refined, silent)[1].to_dict() == new


@pytest.mark.parametrize("name", ["files/corollary", "files/plain", "b901cd9/group"])
def test_a_false_one_is_not_upgraded(name):
    old, data, _ = opened(name)
    old["witness"]["sigma_lower"] = "99"
    (reason,), new = upgrade.upgraded(read_claim(old), data, None, silent)
    assert "witness.sigma_lower" in reason and new is None


def test_it_says_so_if_no_witness_is_found(monkeypatch):
    monkeypatch.setattr(upgrade, "measure_with_witness", lambda *_: Facts())
    old, data, refined = opened("b901cd9/group")
    (reason,), new = upgrade.upgraded(read_claim(old), data, refined, silent)
    assert "prove it again" in reason and new is None


@pytest.mark.parametrize("version", [1, 2])
def test_it_says_that_weights_were_not_used(version):
    old, data, _ = opened(("files/plain", "b901cd9/plain")[version - 1])
    assert (
        "weights_ignored" not in upgrade.upgraded(read_claim(old), data, None, silent)[1].to_dict()
    )
    weighted = capcover.PointSet(data.rows, tuple(row[0] for row in data.rows))
    old["input"]["sha256"] = weighted.sha256
    if version == 2:
        old["weights_ignored"] = True
    _, new = upgrade.upgraded(read_claim(old), weighted, None, silent)
    assert new.statement.endswith("The table's weights were not used.")


def test_a_refined_table_keeps_its_round_bound():
    old, data, refined = opened("b901cd9/digits")
    new = upgrade.upgraded(read_claim(old), data, refined, silent)[1].to_dict()
    assert new["witness"]["refined_shift_upper"] == old["witness"]["refined_shift_upper"] == "2e-40"


def test_the_round_bound_gives_way_to_a_larger_one_that_is_measured(monkeypatch):
    measure = upgrade.measure_with_witness

    def further_off(*arguments):
        (facts := measure(*arguments)).witness["refined_shift_upper"] = fmpq(1, 10**30)
        return facts

    monkeypatch.setattr(upgrade, "measure_with_witness", further_off)
    old, data, refined = opened("b901cd9/digits")
    new = upgrade.upgraded(read_claim(old), data, refined, silent)[1].to_dict()
    assert Decimal(new["witness"]["refined_shift_upper"]) >= Decimal("1e-30")


def test_weights_of_format_2_that_were_equal_get_no_remark():
    old, data, _ = opened("b901cd9/plain")
    equal = capcover.PointSet(data.rows, (fmpq(1, len(data)),) * len(data), "1")
    old["input"]["sha256"] = equal.sha256
    new = upgrade.upgraded(read_claim(old), equal, None, silent)[1]
    assert "weights_ignored" not in new.to_dict()


def test_weights_that_the_input_lacks_are_no_longer_called_unused(run):
    old = RELEASED.parent / "faults/certificates/upgrade/old.json"
    assert run("check", "--upgrade", old, "-o", "new/").exit_code == 0
    result = run("check", "--independent", "--strict", "new/old.json", old.with_name("oct.txt"))
    assert result.exit_code == 0
    assert "weights were not used" not in Path("new/old.json").read_text(encoding="utf-8")


def test_unequal_weights_that_format_2_passed_over_are_called_unused(run):
    table = RELEASED.parent / "faults/certificates/false-bound/oct.txt"
    points = capcover.read_points(table)
    old = capcover.Certificate.load(table.parent.with_name("upgrade") / "old.json").to_dict()
    old["input"]["sha256"] = points.sha256
    del old["weights_ignored"]
    _, new = upgrade.upgraded(read_claim(old), points, None, silent)
    assert new.statement.endswith("The table's weights were not used.")
    assert capcover.check(new, points)


def test_nothing_is_handed_out_that_a_check_would_reject():
    old, data, _ = opened("files/corollary")
    old["statement"] = "Something else."
    (reason,), new = upgrade.upgraded(read_claim(old), data, None, silent)
    assert reason.startswith("in the newest format it misstates") and new is None
