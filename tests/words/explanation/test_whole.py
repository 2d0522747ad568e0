"""Every word of the explanations of some fixed certificates.

After a change of wording, run this file as a script, and read the difference in `expected.txt`.
"""

import json
from pathlib import Path

from capcover import __version__
from capcover.words.explanation.blocks import as_text
from capcover.words.explanation.whole import explanation
from support.claims import claim

HERE = Path(__file__).parent
RELEASED = HERE.parents[1] / "released" / "files"
OLD = ["corollary", "sharp", "both-routes", "arb", "conditional", "not-proved", "wce", "weighted"]
OLD += ["plain"]


def documents():
    texts = [(RELEASED / f"{name}.json").read_text(encoding="utf-8") for name in OLD]
    texts += (HERE / "certificates.jsonl").read_text(encoding="utf-8").splitlines()
    found = list(map(json.loads, texts))
    return [claim(each) for each in (*found, *variants(found))]


def variants(found):
    """Cases that the prover seldom writes. Their numbers need not agree with each other."""
    both, weighted, failed = (
        found[OLD.index("both-routes")],
        found[OLD.index("weighted")],
        found[-1],
    )
    negative = next(each for each in found if each.get("weights") == "not_all_positive")
    yield from (negative | {"weights": signs} for signs in ("positive", "undecided"))
    for least, greatest, residual in [(-9, 1, "1e-7"), (-1, 9, "1e-7"), (-1, 1, "1")]:
        witness = {"least_weight_lower": str(least), "greatest_weight_upper": str(greatest)}
        yield negative | {"witness": negative["witness"] | witness | {"residual_upper": residual}}
    yield weighted | {"bounds": {"distance": weighted["bounds"]["distance"]}}
    epsilon = both["certified_epsilon"]
    for upper in (epsilon, "0.5"):
        yield both | {"bounds": both["bounds"] | {"sharp_epsilon": {"lower": "0", "upper": upper}}}
    covered = next(each for each in found if "radius" in each["input"]["options"])
    yield covered | {"input": covered["input"] | {"points_sha256": "5" * 64}}
    for total, options in [("1", {"orbits": "Ci", "skip": "1,25-30"}), ("4pi", {"skip": "$x$"})]:
        yield weighted | {"input": weighted["input"] | {"weight_total": total, "options": options}}
    yield failed | {"input": failed["input"] | {"options": {"orbits": "half"}}}
    yield failed | {"degree": None, "options": {"epsilon": None}}


def written():
    """Repeated notation and records are cut to their first words and their length."""
    cases = [(each, "replayed", ["a.json", "-"]) for each in documents()]
    cases += [
        (cases[0][0], "quick", ["-a.json", "b"]),
        (cases[0][0], "without_input", ["a b.json"]),
    ]
    lines, seen = [], set()
    for case in cases:
        for line in filter(None, as_text(explanation(*case), 10**4).splitlines()):
            is_cut = line in seen and line.startswith(("Notation", "Record", "Made with"))
            lines.append(f"{line[:20]}… {len(line)}" if is_cut else line)
            seen.add(line)
        lines.append("")
    return "\n".join(lines).replace(f"by capcover {__version__} when", "by capcover when")


def test_the_wording_is_the_one_that_was_read():
    assert written() == (HERE / "expected.txt").read_text(encoding="utf-8")


if __name__ == "__main__":
    (HERE / "expected.txt").write_text(written(), encoding="utf-8")
