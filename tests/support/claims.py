"""Claims with made-up numbers, for tests that care about only a few fields."""

from capcover.certificates.kinds import read_claim

BLANK = {"format_version": 3, "verdict": "proved", "statement": "", "degree": 3, "points": 16}
BLANK |= {key: {} for key in ("hypotheses", "bounds", "witness", "conventions", "software")}
BLANK |= {"notes": [], "certified_epsilon": None, "routes": []}
BLANK |= {"design_in_rectangles": "not_proved"}
PARTS = {
    "input": {"name": "in.txt", "sha256": "", "reading": "", "options": {}},
    "options": {"engine": "blas", "sharp": False, "assume_existence": False}
    | {"epsilon": "0", "max_move": "0.0001", "s": "1.5"},
    "symmetry": {"orbits": {}, "frame": ["1", "0", "0", "0"]},
    "refined": {"name": "fine.txt", "sha256": ""},
}


def completed(fields, kind="design"):
    """A document with these fields, and blanks for the others."""
    document = {"kind": kind, **BLANK, "input": {}, "options": {}} | fields
    parts = (key for key in PARTS if document.get(key) is not None)
    return document | {key: PARTS[key] | document[key] for key in parts}


def claim(fields, kind="design"):
    return read_claim(completed(fields, kind))
