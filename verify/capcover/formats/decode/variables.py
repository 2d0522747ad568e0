"""What every container is decoded to: named tables of exact numbers, not yet understood."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capcover.errors import InputError
from capcover.wording import listed

CELL = np.dtype([("exact", object), ("approx", float), ("step", float), ("line", int)])
"""A rational, a double near it, the unit of its last digit, and its line. Unknown ones are 0."""

Cells = NDArray[Any]

UNDECODABLE = "data that cannot be decoded"


class Unfit(InputError):
    """The numbers are not the kind of thing that was asked for, as opposed to a damaged one."""


class NoRows(InputError):
    """A text has no row of numbers at all."""


class Line(NamedTuple):
    number: int
    """0 for words that come from no line of text."""
    text: str


@dataclass(frozen=True, eq=False)
class Table:
    """A matrix of numbers or of intervals."""

    cells: Cells
    """Rows × columns × 1 for numbers, and rows × columns × 2 for intervals."""
    ends: tuple[str, ...] = ()
    """For intervals, ("lo", "hi") or ("mid", "rad")."""
    notes: Sequence[Line] = ()
    """The lines of text above the numbers."""
    labels: Sequence[str] = ()
    """The word that begins each row, if rows begin with one."""
    asides: Sequence[Line] = ()
    """The other lines that are no rows."""
    remarks: Sequence[str] = ()
    """What else was set aside, in phrases."""
    perhaps_thousands: Line | None = None
    """A number such as 4,500 that was read as 4.5, if nothing in the table rules out 4500."""
    is_list: bool = False
    """Whether it is declared as one flat list, so that its rows are only the lines of the file."""
    flaw: str = ""
    """The error that refuses it, unless the rows that hold NaN are skipped."""


class BlankEntries(InputError):
    """A table holds NaN. `table` has those entries as an exact 0 whose double is NaN."""

    def __init__(self, message: str, table: Table) -> None:
        super().__init__(message)
        self.table = table

    def __reduce__(self) -> tuple[type[InputError], tuple[str]]:
        return InputError, (str(self),)  # another process needs only the message


@dataclass(frozen=True, eq=False)
class Variable:
    """One entry of a file. A plain table is a variable without a name."""

    name: str
    shape: tuple[int, ...]
    kind: str
    """Such as "numbers" or "intval"."""
    load: Callable[[], Table] | None = field(default=None, repr=False)
    """None for what is no real matrix. Only a variable that is wanted is converted."""
    text: str = ""
    """What it says, if it is text."""
    fault: str = ""
    """Why numbers that are there cannot be decoded, as in "line 9 assigns it in parts".

    `load` is then None, and the shape is () unless it is known.
    """
    hidden: str = ""
    """Why it is read only by name, as in "a hidden sheet"."""
    dead: str = ""
    """Why no compiler sees it, as in "under #if 0 on line 3".

    Only the replay of an older certificate reads it, so a live variable may have the same name.
    """
    conditions: frozenset[str] = frozenset()
    """The branches that hold it, if they depend on macros from outside the file."""
    cautions: tuple[str, ...] = ()
    """Why a program may use other numbers than these, as in "line 9 changes w"."""
    comments: tuple[str, ...] = ()
    """The comments or attributes that describe this variable alone. They may state a degree."""

    @property
    def length(self) -> int:
        return max(self.shape, default=1)

    @property
    def breadth(self) -> int:
        return math.prod(self.shape) // max(1, self.length)

    @property
    def parent(self) -> str:
        """The struct, group or scope around it."""
        return self.name.rpartition(".")[0]

    @property
    def is_undecodable(self) -> bool:
        is_pickled_table = self.kind.startswith("pickled") and self.length > 2
        return bool(self.fault) or self.kind == UNDECODABLE or is_pickled_table

    @property
    def is_table(self) -> bool:
        """Whether it holds, or may hold, more than one number."""
        return self.is_undecodable or (self.load is not None and self.length > 1)

    @property
    def about(self) -> str:
        kind = (
            "entries that cannot be decoded"
            if self.shape and self.kind == UNDECODABLE
            else self.kind
        )
        size = f"{'×'.join(map(str, self.shape))} {kind}".strip()
        return ", ".join(filter(None, [size, self.dead or self.hidden]))

    def __str__(self) -> str:
        return f"{self.name} ({self.about})" if self.name else self.about


class Index:
    """A file's variables by name and by shape, so that one set is found without a full search.

    The dictionaries whose values are None serve as ordered sets.
    """

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = variables
        self.by_name: dict[str, list[Variable]] = {}
        self.inside: dict[str, list[Variable]] = {}
        """The fields, at any depth, of each struct, cell array, group or scope."""
        for each in (each for each in variables if not each.dead):
            self.by_name.setdefault(each.name, []).append(each)
            for mark in re.finditer(r"[.{(]", each.name):
                self.inside.setdefault(each.name[: mark.start()], []).append(each)
        self.tables = dict.fromkeys(each for each in variables if each.is_table)
        self.vectors = defaultdict[int, dict[Variable, None]](dict)
        """By their length."""
        for each in (each for each in self.tables if each.breadth == 1):
            self.vectors[each.length][each] = None
        self.matrices = Counter(each.parent for each in self.tables if _is_live_matrix(each))
        """How many there are in each struct."""

    @cached_property
    def inventory(self) -> str:
        ranked = sorted(self.variables, key=lambda v: (-v.length, "intval" not in v.kind))
        return listed([str(variable) for variable in ranked], 30) or "nothing"


def _is_live_matrix(variable: Variable) -> bool:
    return variable.breadth > 1 and not (variable.dead or variable.hidden)


@dataclass(frozen=True)
class Contents:
    """All that a file holds."""

    name: str
    form: str
    """Such as "MATLAB v5"."""
    variables: Sequence[Variable]
    chosen: str | None = None
    """The variables that the file's name picked out, as in file.mat:X."""
    provable: bool = False
    """Whether a table too long for `certify` is refused before its numbers are converted."""
    comments: tuple[str, ...] = ()
    """The comments or attributes that describe the whole file."""
    constants: tuple[str, ...] = ()
    """Those of source code that state a degree, as in "degree = 7"."""
    index: Index = field(default=Index(()), repr=False, compare=False)
    """It is made anew only if `variables` change."""

    def __post_init__(self) -> None:
        if self.index.variables is not self.variables:
            object.__setattr__(self, "index", Index(self.variables))

    def inventory(self) -> str:
        """The variables for a message, the likeliest first."""
        return self.index.inventory


def place(name: str, cell: Any) -> str:
    """The file, and the line of `cell` if it has one."""
    return f"{name}, line {cell['line']}" if cell["line"] else name
