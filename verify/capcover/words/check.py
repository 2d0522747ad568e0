"""What is said of a certificate that was checked."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from capcover.wording import printable

_METHODS = {
    "replay": "replayed",
    "upgrade": "replayed",
    "quick": "quick check, no replay",
    "independent": "independent check",
}
_CLAIMS = {
    "radius": "the radius rad of the caps",
    "separation": "the gap ρ between the caps",
    "centre_separation": "the least distance between centres",
    "largest_neighbour_distance": "the greatest distance to a nearest neighbour",
    "centre_residual": "the Weyl sums of the centres",
    "inverse_norm": "that Y is nonsingular, and ‖Y⁻¹‖₁",
    "centre_epsilon": "the ε of the centres",
    "design_in_rectangles": "that an exact design lies inside the rectangles",
    "sigma_lower": "the least singular value σ",
    "residual_upper": "the Weyl sums of the refined points",
    "sums_upper": "the Weyl sums with the listed weights",
    "shift_upper": "how far refining moved the points",
    "path_upper": "how far refining moved the points",
    "variation_upper": "the variation g over the rectangles",
    "centre_shift_upper": "the weights of the centres",
    "corner_epsilon_lower": "the ε of the worst corner",
    "separation_lower": "the least distance between the points",
    "weight_shift_upper": "how far refining changed the weights",
    "least_weight_lower": "the least weight",
    "least_weight_upper": "the least weight",
    "greatest_weight_upper": "the greatest weight",
    "refined_shift_upper": "how near the refined table is",
    "symmetry": "the symmetry and its orbits",
    "design_distance": "how near the exact design is",
    "sharp_epsilon": "the lower bound on the best ε",
    "worst_case_error": "the worst-case error itself",
}


@dataclass(frozen=True)
class Checked:
    """One result of `capcover check`. Its fields are those of --json."""

    certificate: str
    outcome: str
    """One of "accepted", "rejected" and "error"."""
    method: str
    reasons: tuple[str, ...] = ()
    trusted: tuple[str, ...] = ()
    verdict: str | None = None
    """This and the statement are given only if it was accepted."""
    statement: str | None = None
    input: str | None = None
    reading: str | None = None

    def to_dict(self) -> dict[str, object]:
        return asdict(self)

    def text(self, details: bool, options: Mapping[str, object], upgraded: Path | None) -> str:
        """`options` are those that the input was read with."""
        conditional = ", CONDITIONAL" if self.verdict == "conditional" else ""
        lines = [f"{self.certificate}: accepted ({_METHODS[self.method]}{conditional})"]
        if self.outcome != "accepted":
            lines = [f"{self.certificate}: REJECTED", *self.reasons]
        elif details:
            lines += [f"{self.statement}", f"Input: {self.input}, read as {self.reading}"]
            lines += on_trust(self.method, self.trusted)
        else:
            lines[0] += " ".join([f" for {self.input}", *_changes(options)])
        if upgraded is not None and self.outcome == "accepted":
            lines.append(f"Written in the newest format to {upgraded}")
        return "\n  ".join(map(printable, lines))


def _changes(options: Mapping[str, object]) -> Iterator[str]:
    """The recorded flags that change the file's numbers, such as --skip."""
    for name in ("skip", "orbits", "weight_of"):
        if name in options:
            yield f"--{name.replace('_', '-')} {options[name]}"
    if {"w_rel", "_"} & set(re.split(r"[\s,]+", str(options.get("layout", "")))):
        yield f"--layout {options['layout']}"


def on_trust(method: str, names: Iterable[str]) -> list[str]:
    """A sentence on the claims that were not confirmed, if there are any."""
    claims = "; ".join(dict.fromkeys(map(_in_words, names)))
    start = "Not checked" if method == "independent" else "Taken on trust"
    return [f"{start}: {claims}."] if claims else []


def _in_words(name: str) -> str:
    """Describe a claim. `name` is that of a bound or a witness, or the path of a field."""
    group, _, rest = name.partition(".")
    if group == "hypotheses":
        return f"the status of the hypothesis {rest}"
    return _CLAIMS.get(rest.partition(".")[0] or name, name)
