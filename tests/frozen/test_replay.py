"""Replays of the formats 1 and 2, which hold no X′."""

from pathlib import Path

import pytest
from flint import fmpq

import capcover
from capcover.attempts import attempts
from capcover.certificates.kinds import read_claim
from capcover.frozen import replay as module
from capcover.frozen.replay import replayed
from capcover.progress import silent
from capcover.request import Request
from capcover.theorems.facts import Invariance
from support import oracles
from support.symmetric import OCTAHEDRON

RELEASED = Path(__file__).parents[1] / "released/files"


def ask(table, degree, max_move=1e-4):
    given = capcover.read_points(table)
    return Request(given, degree, "0" if given.weights is None else None, str(max_move))


def confirms(request, claims, refined=None):
    return any(not f.unconfirmed(claims) for f, _ in replayed(request, claims, refined, silent))


def released(name):
    """The request, the claims and the refined table of a certificate of format 2."""
    path = RELEASED.parent / "b901cd9" / f"{name}.json"
    document = capcover.Certificate.load(path).to_dict()
    request = ask(path.with_name(document["input"]["name"]), document["degree"])
    refined = capcover.read_points(path.with_suffix(".txt")) if "refined" in document else None
    return request, read_claim(document).facts(), refined


@pytest.mark.parametrize("name", ["plain", "group", "signed", "epsilon", "digits"])
def test_a_replay_confirms_what_is_true_and_no_more(name):
    request, claims, refined = released(name)
    assert confirms(request, claims, refined)
    assert confirms(request, claims) == (refined is None)
    claims.witness["residual_upper"] /= 10**40
    assert confirms(request, claims, refined)
    claims.witness["sigma_lower"] *= 100
    assert not confirms(request, claims, refined)


@pytest.mark.parametrize("name", ["plain", "group", "epsilon"])
def test_a_replay_reaches_the_very_set_that_the_release_reached(name):
    """These are not isolated, and the release added 1 % to the shift that it found."""
    request, claims, _ = released(name)
    facts, _ = next(replayed(request, claims, None, silent))
    ratio = claims.witness["shift_upper"] / facts.witness["shift_upper"]
    assert abs(ratio - fmpq(101, 100)) < fmpq(1, 10**7)


@pytest.mark.parametrize("group", ["Ih", "C1"])
def test_a_replay_with_an_impossible_symmetry_gives_nothing(group):
    request = ask(OCTAHEDRON, 3)
    claims = next(attempts(request, silent)).facts
    claims.symmetry = Invariance(group, (1, 0, 0, 0), ())
    assert list(replayed(request, claims, None, silent)) == []


@pytest.mark.parametrize("name", ["five-decimals", "antipodal", "antipodal-weighted", "weighted"])
def test_format_1_has_sigma_and_eta_for_one_half_of_an_antipodal_set(monkeypatch, name):
    def measure(*arguments):
        facts = honest(*arguments)
        facts.witness["residual_upper"] *= fmpq(1001, 1000)  # so that it has to be rounded
        whole.append(dict(facts.witness))
        return facts

    honest, whole, share = module.measure_design, [], 2 if "antipodal" in name else 1
    monkeypatch.setattr(module, "measure_design", measure)
    document = capcover.Certificate.load(RELEASED / f"{name}.json").to_dict()
    claims = read_claim(document).facts()
    facts, _ = next(
        replayed(ask(RELEASED / f"{name}.txt", document["degree"]), claims, None, silent)
    )
    assert facts.unconfirmed(claims) == [] and facts.symmetry.orbits[0][0] == share
    sigma, residual = (
        whole[0]["sigma_lower"] / oracles.sqrt(share),
        whole[0]["residual_upper"] / share,
    )
    assert oracles.just_below(facts.witness["sigma_lower"], sigma)
    assert oracles.just_above(facts.witness["residual_upper"], residual)


@pytest.mark.parametrize("degree", [6, 9])
def test_a_false_claim_of_format_1_is_not_confirmed(degree):
    claims = read_claim(capcover.Certificate.load(RELEASED / "plain.json").to_dict()).facts()
    assert not confirms(ask(RELEASED / "plain.txt", degree), claims)
