"""A stand-in for Coq, so that what is decided around it can be tested in milliseconds."""

from pathlib import Path
from typing import NamedTuple

import capcover
from capcover.coq import session
from capcover.coq.library import CoqLibrary
from capcover.coq.session import Answer
from capcover.coq.verdicts import FormalRequest, Verdict
from capcover.model import Enclosure

LIBRARY = CoqLibrary(Path("library"), "b" * 64, "8.16.1")
AXIOMS = ("Classical_Prop.classic", "PrimInt63.add", "Sint63.div_spec", "Uint63.add_spec")
RULE, EXISTENCE = Verdict("rule", None, "1e-9"), Verdict("existence", None)
NO_RULE = Verdict("rule", "Too_wide", figure="2.5")
NO_DESIGN = Verdict("existence", "Start_outside")


def answer(*verdicts, tier="extracted", enclosure=None, epsilon=None):
    request = FormalRequest(tier, tuple(each.theorem for each in verdicts), epsilon, 1)
    return Answer(request, enclosure or capcover.load_catalogue(1), LIBRARY, verdicts, AXIOMS)


def points(degree=1):
    """The centres of the catalogue's rectangles, without weights."""
    return capcover.read_points(capcover.export(capcover.load_catalogue(degree)).xyz)


class Call(NamedTuple):
    enclosure: Enclosure
    request: FormalRequest
    kept: tuple
    afresh: bool


class StandIn:
    """It proves each theorem unless `refuses(enclosure, theorem)`, and notes what it is asked."""

    def __init__(self, monkeypatch):
        self.calls, self.builds = [], []
        self.refuses = lambda enclosure, theorem: False
        monkeypatch.setattr(CoqLibrary, "find", lambda: LIBRARY)
        monkeypatch.setattr(session, "prepare", lambda _, __, jobs, ___: self.builds.append(jobs))
        monkeypatch.setattr(session, "ask", self._ask)
        monkeypatch.setattr(session, "with_shortcut", lambda answer, _: answer)

    def _ask(self, library, enclosure, request, kept, afresh, *, progress):
        assert self.builds, "the library must be built before it is asked"
        progress("Coq is at work")
        self.calls.append(Call(enclosure, request, kept, afresh))
        verdicts = list(kept)
        for theorem in request.theorems[len(kept) :]:
            if self.refuses(enclosure, theorem):
                verdicts.append(NO_RULE if theorem == "rule" else NO_DESIGN)
                break
            epsilon = (request.epsilon or RULE.epsilon) if theorem == "rule" else None
            verdicts.append(Verdict(theorem, None, epsilon, cpu_seconds=1.26))
        return Answer(request, enclosure, library, tuple(verdicts), AXIOMS)
