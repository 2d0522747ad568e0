"""Every word of the explanations of some fixed certificates.

After a change of wording, run this file as a script, and read the difference in `expected.txt`.
"""

import json
from pathlib import Path

from capcover import __version__
from capcover.report.explanation.blocks import as_text
from capcover.report.explanation.whole import explanation

HERE = Path(__file__).parent
RELEASED = HERE.parents[1] / "released" / "files"
OLD = ["corollary", "sharp", "both-routes", "arb", "conditional", "not-proved", "wce", "weighted"]


def documents():
    texts = [(RELEASED / f"{name}.json").read_text(encoding="utf-8") for name in OLD]
    texts += (HERE / "certificates.jsonl").read_text(encoding="utf-8").splitlines()
    found = list(map(json.loads, texts))
    negative = next(each for each in found if each.get("weights") == "not_all_positive")
    return found + [negative | {"weights": signs} for signs in ("positive", "undecided")]


def written():
    """Repeated notation and records are cut to their first words and their length."""
    cases = [(each, "replayed", ["a.json", "-"]) for each in documents()]
    cases += [(cases[0][0], "quick", ["-a.json"]), (cases[0][0], "without_input", ["a b.json"])]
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
