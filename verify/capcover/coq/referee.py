"""The README of a referee's folder: what is claimed, what to read and run, and which Coq to use.

Only numbers and our own words enter it, and never a user's text.
"""

from collections.abc import Sequence
from pathlib import Path

from capcover.coq.verdicts import Verdict
from capcover.diagnosis.rectangles import of_covered_points
from capcover.model import Enclosure

HEADING = "# A result of capcover, to be checked with Coq"

_IN_THE_KERNEL = """\
## What to read

1. `{statement}` defines the words of these statements. It does not depend on our proofs.
2. `Result.v` has the numbers and the theorems. You need not read the proofs, or the library.

## What to run

```sh
make clean assumptions
```

This takes a few minutes, and longer at high degrees. It needs no Python. It succeeds only if

- `Result.v` holds nothing but data and the fixed proofs, as in one of `Audit/*.form`;
- Coq's kernel accepts the library and `Result.v`; and
- the theorems assume only what `assumptions.txt` lists: four axioms for the classical real numbers,
  and Coq's 63-bit integers with their specifications.

`make recheck` has `coqchk`, Coq's separate checker, read the library again, but not `Result.v`.
`make install` installs the library for use in your own proofs.
"""

_EXTRACTED = """\
Coq has not seen these numbers, and there is no `Result.v`. It has proved a checker sound, and that
checker was extracted to an OCaml program, which accepted them.

## What to read

1. `{statement}` defines the words of these statements. It does not depend on our proofs.
2. `{data}` has the numbers.
3. The directives and the OCaml in `Extraction/` are not verified. You trust them, as well as Coq's
   extraction, OCaml's compiler, and the integers of Zarith and GMP.

## What to run

```sh
make clean assumptions
make program
```

The first line checks the library, and that its theorems assume only what `assumptions.txt` lists:
four axioms for the classical real numbers, and Coq's 63-bit integers with their specifications.
The second builds the program, and needs OCaml with Zarith. Neither needs Python.

{commands}
"""

_FOR_BOTH_TIERS = """\
The library and its audit are the same in every folder that one release of capcover writes. If you
do not trust the sender, compare them with that release's `verify/coq/`, for example by `diff -r`.

## Which Coq to use

Use Coq 8.20 or Rocq 9, with the libraries Coquelicot and Bignums. On Debian 13:

```sh
sudo apt-get install coq libcoq-coquelicot libcoq-bignums libzarith-ocaml-dev make
```

Coq 8.16 works too. But in Coq 8.10 to 8.19, the virtual machine computes `addmuldiv` wrongly for
long shifts, so a dishonest proof could show anything there. `Audit/Shifts.v` explains why ours are
not affected.
"""


def readme_name(folder: Path) -> str:
    """README.md, unless the folder has one that is not ours."""
    path = folder / "README.md"
    if path.exists() and not (path.is_file() and path.read_bytes().startswith(HEADING.encode())):
        return "README-capcover.md"
    return path.name


def kernel_readme(claimed: str, statement: str = "Claim.v") -> str:
    """For a folder with a Result.v. `statement` is the file that defines what is `claimed`."""
    return _readme(claimed, _IN_THE_KERNEL.format(statement=statement))


def extracted_readme(claimed: str, data: str, commands: str, statement: str = "Claim.v") -> str:
    """For a folder with the file `data`. `commands` says how to run the program on it."""
    return _readme(claimed, _EXTRACTED.format(statement=statement, data=data, commands=commands))


def claimed_of_rectangles(enclosure: Enclosure, verdicts: Sequence[Verdict]) -> str:
    """The theorems that are proved, in words and in Coq."""
    degree = enclosure.degree
    lines = [
        f"There are {len(enclosure)} rectangles of colatitude and longitude on the unit sphere.",
        f"Their hash is `{enclosure.sha256}`.",
        "",
        f"- `every_choice_is_a_rule {degree} epsilon rectangles`, with ε = {verdicts[0].epsilon}.",
        "  Every choice of one point from each rectangle is a fundamental spherical t_ε-design",
        f"  with t = {degree}: weights between 1 − ε and 1/(1 − ε) times their mean integrate all",
        "  polynomials of degree at most t exactly.",
    ]
    if any(each.proved and each.theorem == "existence" for each in verdicts):
        lines += [
            f"- `some_choice_is_a_design {degree} rectangles`.",
            f"  Some such choice is an exact {degree}-design: equal weights will do.",
        ]
    for higher in of_covered_points(enclosure):
        lines += [
            "",
            f"The rectangles' centres seem to be a design of the higher degree {higher.degree}.",
            "That is not claimed here; `capcover prove` can show it.",
        ]
    return "\n".join(lines)


def commands_for_rectangles(degree: int, verdicts: Sequence[Verdict]) -> str:
    """How to repeat an extracted run by hand."""
    steps = [
        f"`Extraction/check rule {degree} rectangles.txt - - 2 -` prints `proved` and an ε, as a "
        "fraction.\nIt makes its own hint, which is slow at high degrees, so that ε may differ a "
        "little from ours."
    ]
    if (last := verdicts[-1]).proved and last.theorem == "existence":
        if last.shortcut is None:
            command = f"existence {degree} rectangles.txt - - 2 -` prints `holds a design`"
        else:
            command = (
                f"longitudes {degree} rectangles.txt start.txt E`, with that fraction for E,\n"
                "prints `holds a design if reached E`"
            )
        steps.append(f"Then `Extraction/check {command}.")
    return "\n\n".join(steps)


def _readme(claimed: str, instructions: str) -> str:
    return "\n".join(
        [HEADING, "", "## What is claimed", "", claimed, "", instructions, _FOR_BOTH_TIERS]
    )
