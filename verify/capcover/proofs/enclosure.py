"""The computation behind an enclosure's certificate. `certify` and `check` both run it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import arb, fmpq

from capcover import limits
from capcover.approx.newton import angles_of, doubles_of, free_angles, move, newton_step
from capcover.errors import InputError
from capcover.model import Enclosure
from capcover.progress import Progress
from capcover.proofs.engines import ArbEngine, BlasEngine, Engine
from capcover.rigorous.exact import Box, Interval, Point, maximum, norm, upper
from capcover.rigorous.geometry import Neighbours, cap_radius, distance, unit_vector
from capcover.rigorous.variation import Variation
from capcover.rigorous.weights import least_epsilon
from capcover.rigorous.weyl import residual_norm
from capcover.theorems import existence
from capcover.theorems.facts import Facts
from capcover.theorems.verdicts import design_distance, design_distance_lower


def published_facts(
    enclosure: Enclosure, measurement: "Measurement", assume_existence: bool
) -> Facts:
    """The published facts, with the best witness of an exact design unless none is sought."""
    facts = measurement.facts.published()
    if assume_existence or is_refuted(enclosure.degree, facts):
        return facts
    return _best_witness(enclosure, measurement) or facts


def is_refuted(degree: int, facts: Facts) -> bool:
    """Whether the centres' Weyl sums show that no exact design lies within rad of them."""
    return bool(design_distance_lower(degree, facts) > facts.bounds["radius"].upper)


class Measurement:
    """Facts about an enclosure. Use it inside `proof_arithmetic()`."""

    def __init__(self, enclosure: Enclosure, engine: str, sharp: bool, progress: Progress) -> None:
        self._boxes, self._degree, self._progress = enclosure.boxes, enclosure.degree, progress
        needed = limits.certify_memory(self._degree, engine)
        limits.require_room(enclosure.origin.name, self._degree, needed)

        progress("covering the rectangles with caps")
        self._centres = [box.centre for box in self._boxes]
        self._vectors = [unit_vector(centre) for centre in self._centres]
        self._radii = radii = [cap_radius(box) for box in self._boxes]
        neighbours = Neighbours(self._vectors)
        self.facts = Facts()
        bounds = self.facts.bounds
        bounds["radius"] = Interval(*(max(ends) for ends in zip(*radii, strict=True)))
        bounds["separation"] = neighbours.separation(radii)
        bounds["centre_separation"] = neighbours.separation()
        bounds["largest_neighbour_distance"] = neighbours.largest_distance()

        start = ArbEngine if engine == "arb" else BlasEngine
        self._engine: Engine = start(self._centres, self._degree, progress)
        bounds["centre_residual"] = Interval.around(residual_norm(self._engine.sums, self._degree))
        if (inverse_norm := self._engine.inverse_norm) is not None:
            bounds["inverse_norm"] = inverse_norm
            bounds["centre_epsilon"] = least_epsilon(self._engine.shifts)
        if sharp:
            self.sharpen()

    def sharpen(self) -> None:
        """Add the witnesses of the sharp ε to the facts, if the engine can give them."""
        if isinstance(self._engine, BlasEngine) and self._engine.inverse_norm is not None:
            self._sharpen(self._engine, self._radii, self._engine.inverse_norm.upper)

    def with_witnesses(self) -> Iterator[Facts]:
        """Yield the facts with one approximate design X′ after another, starting with X̃."""
        if (sigma := self._engine.sigma_lower) is None:
            return
        yield self._with_witness(self._centres, self._engine.sums, sigma)
        can_pin = self._centres[0].theta == 0 and self._centres[1].phi == 0
        for pinned in (True, False) if can_pin else (False,):
            points, sums = self._centres, self._engine.sums
            residual = self.facts.bounds["centre_residual"].upper
            free = free_angles(len(points), pinned)
            for count in range(1, 9):
                self._progress(f"Newton step {count} towards an exact design")
                step = newton_step(angles_of(points), self._degree, doubles_of(sums), free, 1e-8)
                points = move(points, step)
                sums = self._engine.weyl_sums(points)
                facts = self._with_witness(points, sums, sigma)
                yield facts
                if not 4 * facts.witness["residual_upper"] < residual:
                    break
                residual = facts.witness["residual_upper"]

    def _with_witness(self, points: Sequence[Point], sums: Sequence[arb], sigma: fmpq) -> Facts:
        moves = [
            arb(0) if point == centre else distance(vector, unit_vector(point))
            for point, centre, vector in zip(points, self._centres, self._vectors, strict=True)
        ]
        path, residual = upper(norm(moves)), upper(residual_norm(sums, self._degree))
        reach = existence.zero_distance_near_centres(self._degree, sigma, path, residual)
        witness = {
            "sigma_lower": sigma,
            "residual_upper": residual,
            "shift_upper": upper(maximum(moves)),
            "path_upper": path,
        }
        inside = reach is not None and existence.is_inside(self._boxes, points, reach)
        return replace(self.facts, witness=witness | self.facts.witness, inside=inside)

    def _sharpen(self, engine: BlasEngine, radii: Sequence[Interval], inverse_norm: fmpq) -> None:
        """Theorem 20: g, ‖δ̃‖_∞, and the ε of the corner that is worst to first order."""
        self._progress("bounding the variation of the Lagrange polynomials")
        seminorm = Variation(self._degree, self._boxes, radii)
        gradient = engine.matrix.gradient()
        variation, worst = engine.maximise(
            lambda r, _: seminorm(engine.for_all_columns(gradient, r, 2), r)
        )
        if variation is None:
            return
        witness = self.facts.witness
        witness["variation_upper"] = variation.upper
        witness["centre_shift_upper"] = upper(maximum(abs(shift) for shift in engine.shifts))
        if not variation.upper < 1:
            return
        self._progress("weights at the worst corner")
        slopes = engine.transform.gradient(worst[:, 0])
        rising = (slopes > 1e-7 * abs(slopes).max()).T.tolist()  # noise must not pick the corner
        corner = [_corner(box, *up) for box, up in zip(self._boxes, rising, strict=True)]
        shifts = engine.enclose_shifts(
            corner, engine.weyl_sums(corner), inverse_norm / (1 - variation.upper)
        )
        at_centres = self.facts.bounds["centre_epsilon"].lower
        witness["corner_epsilon_lower"] = max(least_epsilon(shifts).lower, at_centres)


def _corner(box: Box, theta_up: bool, phi_up: bool) -> Point:
    return Point(box.theta_hi if theta_up else box.theta_lo, box.phi_hi if phi_up else box.phi_lo)


def require_options(engine: str, sharp: bool) -> None:
    if engine not in ("blas", "arb"):
        raise InputError(f"the engine must be 'blas' or 'arb', not {engine!r}")
    if sharp and engine == "arb":
        raise InputError("the sharp ε needs the default engine")


def _best_witness(enclosure: Enclosure, measurement: Measurement) -> Facts | None:
    """Take Newton steps until a design is proved to be near, and if possible to be inside."""
    widths = [width for box in enclosure.boxes for width in box.half_widths]
    may_be_inside = all(width > 0 for width in (widths[2], *widths[4:]))
    best, best_rank = None, None
    for measured in measurement.with_witnesses():
        facts = measured.published()
        distance = design_distance(enclosure.degree, facts)
        near = distance is not None and distance <= facts.bounds["radius"].upper
        rank = (near, facts.inside, distance is not None, -(distance or 0))
        if best_rank is None or rank > best_rank:
            best, best_rank = facts, rank
        if near and (facts.inside or not may_be_inside):
            break
    return best
