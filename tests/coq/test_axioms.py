"""What `Print Assumptions` says on each version, and what the library may not compute with."""

import re

import pytest

from capcover.coq.axioms import accepted_axioms
from capcover.coq.library import sources
from capcover.errors import NotProvedError

ALLOWED = sources()["assumptions.txt"].decode().split()


@pytest.mark.parametrize("name", ["Uint63.add_spec", "Uint63Axioms.add_spec", "add_spec"])
def test_an_axiom_has_one_name_on_every_version(name):
    printed = ["Axioms:", f"{name} :", "  forall x y : int,", "Sint63Axioms.div_spec : True"]
    assert accepted_axioms(printed, ALLOWED, "x") == ["Sint63.div_spec", "Uint63.add_spec"]


@pytest.mark.parametrize(
    "name", ["Sint63Axioms.asr_spec", "Sint63Axioms.add_spec", "MyAxioms.add_spec", "d_spec"]
)
def test_a_name_that_only_resembles_a_listed_one_is_refused(name):
    with pytest.raises(NotProvedError, match=f"assumes {name}, which"):
        accepted_axioms(["Axioms:", f"{name} : False"], ALLOWED, "x")


def test_the_checkers_reach_the_faulty_shift_only_as_the_audit_says():
    """These are the premises of Audit/Shifts.v."""
    code = {
        name: re.sub(r"(?s)\(\*.*?\*\)", "", content.decode())
        for name, content in sources().items()
        if name.endswith((".v", ".form"))
    }
    audit, big = code.pop("Audit/Shifts.v"), code.pop("FixedPoint/Big.v")
    assert not re.search("addmuldiv|add_mul_div|Cyclic", big)
    pattern = "addmuldiv|add_mul_div|Cyclic|Bignums|BigZ|BigN"
    assert [name for name, text in code.items() if re.search(pattern, text)] == []
    used = set(re.findall(r"BigZ\.BigZ\.([a-z]\w+)", big)) - {"to_Z"}
    operations = {name.removeprefix("spec_") for name in used}
    assert operations == set(re.findall(r"Big\.spec_(\w+)", audit))
