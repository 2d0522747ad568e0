"""From published facts to a verdict. Nothing else in the prover decides what is proved."""

from dataclasses import dataclass, field
from typing import Literal

from flint import fmpq

from capcover.rigorous.exact import Interval
from capcover.theorems import corollary, existence
from capcover.theorems.facts import Facts, round_out, round_up

Status = Literal["proved", "false", "undecided", "assumed", "not_checked"]
Verdict = Literal["proved", "conditional", "not_proved"]


@dataclass
class Conclusion:
    verdict: Verdict = "not_proved"
    hypotheses: dict[str, Status] = field(default_factory=dict)
    bounds: dict[str, Interval] = field(default_factory=dict)
    """The bounds that follow from the facts."""
    routes: list[str] = field(default_factory=list)
    epsilon: fmpq | None = None
    weights: Literal["equal", "positive", "not_all_positive", "undecided"] = "undecided"


def _status(holds: bool, refuted: bool = False) -> Status:
    return "proved" if holds else "false" if refuted else "undecided"


def design_distance(degree: int, facts: Facts) -> fmpq | None:
    """A bound on max_j dist(x̃_j, x_j) for some exact design X, if the witness gives one."""
    w = facts.witness
    if "residual_upper" not in w:
        return None
    reach = existence.zero_distance_near_centres(
        degree, w["sigma_lower"], w["path_upper"], w["residual_upper"]
    )
    return None if reach is None else round_up(w["shift_upper"] + reach)


def enclosure_verdict(degree: int, facts: Facts, assume_existence: bool, sharp: bool) -> Conclusion:
    """Is every point set in the rectangles a fundamental t_ε-design (Theorems 12 and 20)?"""
    result = Conclusion()
    by_corollary = _corollary(degree, facts, assume_existence, result)
    by_sharp = _sharp(facts, result) if sharp else None
    if by_sharp is not None and assume_existence:
        by_corollary = None  # an unconditional result is never mixed with a conditional one
    routes = {"corollary": by_corollary, "sharp": by_sharp}
    result.routes = [name for name, epsilon in routes.items() if epsilon is not None]
    if result.routes:
        result.epsilon = min(epsilon for epsilon in routes.values() if epsilon is not None)
        result.verdict = "conditional" if assume_existence and by_sharp is None else "proved"
    return result


def _corollary(degree: int, facts: Facts, assume: bool, result: Conclusion) -> fmpq | None:
    """The certified ε of Theorem 12, if each hypothesis is proved or assumed."""
    bounds, status = facts.bounds, result.hypotheses
    radius, epsilon = bounds["radius"], None
    status["separation"] = _status(
        corollary.is_separated(radius.upper, bounds["centre_separation"].lower),
        4 * radius.lower >= bounds["separation"].upper,
    )
    status["nonsingular"] = _status("inverse_norm" in bounds)
    status["width"] = "not_checked"
    if "inverse_norm" in bounds:
        a = round_out(corollary.amplification(degree, radius, bounds["inverse_norm"]))
        result.bounds["amplification"] = a
        if (least := corollary.epsilon(a)) is not None:
            result.bounds["epsilon"] = least = round_out(least)
            epsilon = round_up(least.upper + fmpq(1, 10**99), 7)  # strictly above ε̲
        status["width"] = _status(epsilon is not None and epsilon < 1, 6 * a.lower >= 1)

    nearest = design_distance_lower(degree, facts)
    found = design_distance(degree, facts)
    if found is not None:
        result.bounds["design_distance"] = round_out(Interval(nearest, found))
    exists = _status(found is not None and found <= radius.upper, nearest > radius.upper)
    status["existence"] = "assumed" if assume and exists != "false" else exists
    return epsilon if all(s in ("proved", "assumed") for s in status.values()) else None


def design_distance_lower(degree: int, facts: Facts) -> fmpq:
    residual = facts.bounds["centre_residual"].lower
    return existence.no_design_within(degree, (degree + 1) ** 2, residual)


def _sharp(facts: Facts, result: Conclusion) -> fmpq | None:
    """The certified ε of Theorem 20, if it is below 1."""
    w = facts.witness
    result.hypotheses["sharp"] = "undecided" if "inverse_norm" in facts.bounds else "not_checked"
    if "corner_epsilon_lower" not in w:
        return None
    shift = corollary.shift_upper(w["centre_shift_upper"], w["variation_upper"])
    if shift is None:
        return None
    best = result.bounds["sharp_epsilon"] = round_out(Interval(w["corner_epsilon_lower"], shift))
    epsilon = round_up(best.upper, 7)
    result.hypotheses["sharp"] = _status(epsilon < 1, best.lower >= 1)
    return epsilon if epsilon < 1 else None


def design_verdict(degree: int, facts: Facts, epsilon: fmpq | None, max_move: fmpq) -> Conclusion:
    """Is an exact rule with distinct points near the given one (Lemmas 15, 18 and 23)?

    It must be a t_ε-design, unless `epsilon` is None. Then its weights may be any.
    """
    w, weighted = facts.witness, epsilon != 0
    names = ["refinement", "regular", "contraction", "distinct"]
    if epsilon:
        names.append("weights")
    result = Conclusion(hypotheses=dict.fromkeys(names, "not_checked"))
    status = result.hypotheses
    if "sigma_lower" not in w:
        return result
    status["refinement"] = _status(w["shift_upper"] <= max_move)
    status["regular"] = _status(w["sigma_lower"] > 0)
    largest = max(w["greatest_weight_upper"], -w["least_weight_lower"]) if weighted else None
    reach = existence.zero_distance(degree, w["sigma_lower"], w["residual_upper"], largest)
    status["contraction"] = _status(reach is not None)
    if reach is None:
        return result
    status["distinct"] = _status(w["separation_lower"] > 2 * reach)
    least: fmpq | None = fmpq(0)
    if weighted:
        least = _least_epsilon(w["least_weight_lower"], w["greatest_weight_upper"], reach)
    if epsilon:
        status["weights"] = _status(least is not None and least <= epsilon)
    if any(s != "proved" for s in status.values()):
        return result

    result.verdict = "proved"
    for name in ("", "refined_", "weight_") if weighted else ("", "refined_"):
        if (shift := w.get(f"{name}shift_upper")) is not None:
            result.bounds[f"{name}distance"] = Interval(fmpq(0), round_up(shift + reach))
    if least is not None:
        result.weights = "positive" if weighted else "equal"
        result.epsilon = _short_epsilon(least, epsilon)
    elif w["least_weight_upper"] + reach <= 0:
        result.weights = "not_all_positive"
    return result


def fixed_points_verdict(facts: Facts, epsilon: fmpq | None) -> Conclusion:
    """Do the given points themselves have exact weights (Lemma 27)?

    The rule must be a t_ε-design, unless `epsilon` is None. Then its weights may be any.
    """
    names = ["distinct", "regular"] if epsilon is None else ["distinct", "regular", "weights"]
    result = Conclusion(hypotheses=dict.fromkeys(names, "not_checked"))
    w, status = facts.witness, result.hypotheses
    if facts.witness_weights is None:
        return result
    status["distinct"] = _status(w["separation_lower"] > 0)
    status["regular"] = _status(w["sigma_lower"] > 0)
    if status["regular"] != "proved":
        return result
    reach, weights = w["sums_upper"] / w["sigma_lower"], facts.witness_weights.values
    least = _least_epsilon(min(weights), max(weights), reach)
    certified = None if least is None else _short_epsilon(least, epsilon)
    if epsilon is not None:
        status["weights"] = _status(certified is not None)
    if any(s != "proved" for s in status.values()):
        return result

    result.verdict, result.epsilon = "proved", certified
    farthest = {"distance": fmpq(0), "weight_distance": w.get("weight_shift_upper", 0) + reach}
    if "refined_shift_upper" in w:
        farthest["refined_distance"] = w["refined_shift_upper"] + reach
    result.bounds = {name: Interval(fmpq(0), round_up(end)) for name, end in farthest.items()}
    if least is not None:
        result.weights = "positive"
    elif min(weights) + reach <= 0:
        result.weights = "not_all_positive"
    return result


def _least_epsilon(least: fmpq, greatest: fmpq, reach: fmpq) -> fmpq | None:
    """An ε for any weights within `reach` of this range, if they must all be positive."""
    return max(1 - (least - reach), 1 - 1 / (greatest + reach)) if least > reach else None


def _short_epsilon(least: fmpq, demanded: fmpq | None) -> fmpq | None:
    """`least` rounded up to a few digits, if that is below 1 and not above what is demanded."""
    rounded = (round_up(least, digits) for digits in (7, 12))
    return next((e for e in rounded if e < 1 and (demanded is None or e <= demanded)), None)
