"""Finding the wanted variables among all that a file holds."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from capcover import limits
from capcover.errors import InputError
from capcover.formats.decode.arrays import UNDECODABLE
from capcover.formats.decode.variables import Contents, Unfit, Variable
from capcover.formats.layout.columns import Loaded, ReadingOptions
from capcover.model import Enclosure, PointSet
from capcover.wording import listed, quoted

VariableGroup = Sequence[Variable]
Result = TypeVar("Result", Enclosure, PointSet)


@dataclass(frozen=True)
class Wanted(Generic[Result]):
    """What is looked for."""

    noun: str
    shapes: str
    """The shapes that it may have, for messages."""
    groups: Callable[[Sequence[Variable]], list[VariableGroup]]
    """The sets of variables that may hold it, by their names and shapes."""
    read: Callable[[Loaded, str, ReadingOptions], Result]
    """Takes a group and its name for messages, and raises Unfit if it is something else."""
    best: Callable[[list[Result]], Result | None] = lambda results: None
    """The one that is meant among several, if that is plain."""


@dataclass(frozen=True, eq=False)
class Interpretation(Generic[Result]):
    group: VariableGroup
    outcome: Result | InputError
    passed: Sequence[VariableGroup] = ()
    """The groups that it was chosen over."""


def select(contents: Contents, options: ReadingOptions, wanted: Wanted[Result]) -> Result:
    """Read the one group of variables that fits, and say which it was."""
    options = narrowed(contents, options)
    first, *others = found = candidates(contents, options, wanted)
    if others:
        choices = [f"--variable {group_name(contents, each.group)}" for each in found]
        raise InputError(
            f"{contents.name}: more than one {wanted.noun} may be meant; choose "
            + listed(choices, 8, " or ")
        )
    if isinstance(result := first.outcome, InputError):
        raise result
    reading = _label(contents, first) + result.origin.reading + _unread(contents, options, first)
    recorded = {**options.given(), **result.origin.options}
    named = {"variable": _names(first.group)} if first.group[0].name else {}
    resolved = {**named, **result.origin.resolved}
    origin = replace(
        result.origin, name=contents.name, reading=reading, options=recorded, resolved=resolved
    )
    return replace(result, origin=origin)


def narrowed(contents: Contents, options: ReadingOptions) -> ReadingOptions:
    """The options for the set that the file's name picked out, if it did."""
    if contents.chosen is None:
        return options
    if not set(pool(contents, contents.chosen)[0]) <= set(pool(contents, options.variable)[0]):
        raise InputError(
            f"{contents.name}:{contents.chosen}: --variable {quoted(str(options.variable))} "
            "names another set; drop it"
        )
    return replace(options, variable=contents.chosen)


def candidates(
    contents: Contents, options: ReadingOptions, wanted: Wanted[Result]
) -> list[Interpretation[Result]]:
    """The groups that may be meant, damaged ones too. Unfit is raised if there is none."""
    variables, named = pool(contents, options.variable)
    usable = [each for each in variables if each.load]
    if named or (len(variables) == 1 and not variables[0].name):
        if len(usable) < len(variables):
            unusable = next(each for each in variables if not each.load)
            raise Unfit(f"{contents.name}: {unusable}: a table of real numbers is needed")
        return [Interpretation(variables, _attempt(contents, variables, options, wanted))]
    tried: list[Interpretation[Result]] = []
    for group in wanted.groups(usable):
        try:
            tried.append(Interpretation(group, _attempt(contents, group, options, wanted)))
        except InputError as error:
            tried.append(Interpretation(group, error))
    if found := [each for each in tried if not isinstance(each.outcome, Unfit)]:
        meant = _meant(found, wanted)
        if len(meant) == 1:
            return meant
        return [each for each in tried if each in found or any(_alike(each, one) for one in found)]
    if len(usable) == 1 and usable[0].load:
        usable[0].load()  # damage may be why its shape is wrong
    cause = f"It needs {wanted.shapes}"
    if len(tried) == 1:
        cause = "In detail, " + str(tried[0].outcome).removeprefix(contents.name).lstrip(",: ")
    raise Unfit(
        f"{contents.name}: no {wanted.noun} was found. The file holds {contents.inventory()}. "
        f"{cause}. --variable names the variables to read"
    )


def _meant(
    found: list[Interpretation[Result]], wanted: Wanted[Result]
) -> list[Interpretation[Result]]:
    """A damaged group yields to a whole one only if it is shorter, and not numbered alike.

    So does a group that is points only if its numbers are taken for degrees.
    """
    read = [(each, each.outcome) for each in found if not isinstance(each.outcome, InputError)]
    plain = [each for each, result in read if not result.origin.degrees_inferred]
    if whole := plain or [each for each, _ in read]:
        least = min(each.group[0].length for each in whole)
        found = [
            each
            for each in found
            if each.group[0].length >= least or any(_alike(each, one) for one in whole)
        ]
    results = [each.outcome for each in found if not isinstance(each.outcome, InputError)]
    if len(results) == len(found) > 1 and (winner := wanted.best(results)) is not None:
        chosen = next(each for each in found if each.outcome is winner)
        return [replace(chosen, passed=[each.group for each in found if each is not chosen])]
    return found


def _alike(first: Interpretation[Result], second: Interpretation[Result]) -> bool:
    return len({re.sub("[0-9]", "", each.group[0].name) for each in (first, second)}) == 1


def shapes(group: Loaded) -> str:
    return " and ".join(variable.about for variable, _ in group)


def pool(contents: Contents, variable: str | None) -> tuple[list[Variable], bool]:
    """The variables to look at, and whether each was named. A struct stands for its fields."""
    if variable is None:
        return list(contents.variables), False
    variables, named = [], True
    for name in (part.strip() for part in variable.split(",")):
        exact = [each for each in contents.variables if name and each.name == name]
        inner = (name + ".", name + "{", name + "(")
        found = exact or [each for each in contents.variables if each.name.startswith(inner)]
        if not (found or (exact := _field(contents, name))):
            raise InputError(
                f"{contents.name}: there is no variable {quoted(name)}. "
                f"The file holds {contents.inventory()}"
            )
        variables += found or exact
        named &= bool(exact)
    return variables, named


def group_name(contents: Contents, group: VariableGroup) -> str:
    """The value of --variable for this group: its struct, if that holds no other table."""
    parent = group[0].name.rpartition(".")[0]
    if len(group) > 1 and parent:
        tables = {each for each in pool(contents, parent)[0] if each.load and each.length > 1}
        if tables == set(group):
            return parent
    return _names(group)


def _field(contents: Contents, name: str) -> list[Variable]:
    """In Octave's text files a field may go by its own name, and inf#2 is the second such."""
    field, _, count = name.partition("#")
    found = [each for each in contents.variables if each.name.endswith("." + field)]
    numbered = {str(number): each for number, each in enumerate(found, 1)}
    is_there = contents.form == "Octave text" and (count or "1") in numbered
    return [numbered[count or "1"]] if is_there else []


def _attempt(
    contents: Contents, group: VariableGroup, options: ReadingOptions, wanted: Wanted[Result]
) -> Result:
    name = f"{contents.name}, variable {_names(group)}" if group[0].name else contents.name
    if contents.provable:
        _require_provable(group, name)
    return wanted.read([(each, each.load()) for each in group if each.load], name, options)


def _require_provable(group: VariableGroup, name: str) -> None:
    """Refuse, by its shape alone, a table that in every reading is past the largest degree."""
    length = group[0].length
    width = sum(each.breadth * (1 if each.kind == "numbers" else 2) for each in group)
    fewest = (length - 1) // {1: 4, 2: 2, 3: 2}.get(width, 1)  # as one list, or packed
    if fewest <= (limits.MAX_DEGREE + 1) ** 2:
        return
    if math.isqrt(length) ** 2 == length and width > 2:
        degree = math.isqrt(length) - 1
        limits.require_room(name, degree, limits.certify_memory(degree))
    raise InputError(
        f"{name}: {length} rows, too many for an enclosure: the largest supported degree, "
        f"{limits.MAX_DEGREE}, has {(limits.MAX_DEGREE + 1) ** 2} points"
    )


def _names(group: VariableGroup) -> str:
    return ",".join(each.name for each in group)


def _label(contents: Contents, candidate: Interpretation[Result]) -> str:
    """The beginning of the phrase that describes a reading."""
    group, why = candidate.group, ""
    if not group[0].name:
        return "" if group[0].kind == "numbers" else f"{group[0]}: "
    if candidate.passed:
        others = listed([_names(other) for other in candidate.passed], 4)
        why = f", chosen over {others} because only its Weyl sums are those of a design"
    return f"{contents.form}, {' and '.join(map(str, group))}{why}: "


def _unread(contents: Contents, options: ReadingOptions, candidate: Interpretation[Result]) -> str:
    """The other tables of the file. Beside named ones, only what may be their weights counts."""
    known = {each for group in (candidate.group, *candidate.passed) for each in group}
    vector = candidate.group[0].length, 1

    def matters(each: Variable) -> bool:
        is_near = not options.variable or (each.length, each.breadth) == vector
        return each.kind == UNDECODABLE or bool(each.load and each.length > 1 and is_near)

    others = [str(each) for each in contents.variables if each not in known and matters(each)]
    return f"; not read: {listed(others, 4)}" if others else ""
