"""Comparing what Coq's `Print Assumptions` says with the library's list, on every version."""

import re
from collections.abc import Iterable, Sequence

from capcover.errors import NotProvedError

_HEADING = "Axioms:"


def accepted_axioms(printed: Iterable[str], allowed: Sequence[str], name: str) -> list[str]:
    """The axioms that Coq has printed, as the list names them. Any other raises an error.

    Coq starts a line with each axiom's name, without the imported modules, and indents its type.
    `name` is the input's name, for the message.
    """
    found = {line.split()[0] for line in printed if line and not line[0].isspace()}
    if _HEADING not in found:
        raise NotProvedError(f"{name}: Coq did not list the axioms of the theorem")
    axioms = set()
    for short in sorted(found - {_HEADING}):
        ending = f".{_as_listed(short)}"
        if not (full := [each for each in allowed if f".{each}".endswith(ending)]):
            raise NotProvedError(f"{name}: the theorem assumes {short}, which is not allowed")
        axioms.add(full[0])
    return sorted(axioms)


def _as_listed(axiom: str) -> str:
    """Rocq 9 has the axioms of Uint63 in Uint63Axioms, and those of Sint63 in Sint63Axioms."""
    return re.sub(r"^([US]int63)Axioms\.", r"\1.", axiom)
