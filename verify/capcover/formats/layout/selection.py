"""Finding the wanted variables among all that a file holds."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from capcover.errors import InputError
from capcover.formats.decode.variables import Contents, Table, Unfit, Variable
from capcover.wording import listed, quoted

Group = Sequence[Variable]
Loaded = Sequence[tuple[Variable, Table]]
Result = TypeVar("Result")


class Wanted(NamedTuple):
    """What is looked for."""

    noun: str
    shapes: str
    """The shapes that it may have, for messages."""
    groups: Callable[[Sequence[Variable]], list[Group]]
    """The sets of variables that may hold it, by their names and shapes."""


def select(
    contents: Contents,
    variable: str | None,
    wanted: Wanted,
    read: Callable[[Loaded, str], Result],
    best: Callable[[list[Result]], Result | None] = lambda results: None,
) -> tuple[Result, str]:
    """Read the one group of variables that fits, and say which it was.

    `read` takes a group and its name for messages, and raises Unfit for one that is something
    else. If several remain, `best` may pick one. A damaged group counts as remaining.
    """
    pool, named = _pool(contents, variable)
    usable = [each for each in pool if each.load]
    if named or (len(pool) == 1 and not pool[0].name):
        if len(usable) < len(pool):
            unusable = next(each for each in pool if not each.load)
            raise Unfit(f"{contents.name}: {unusable}: a table of real numbers is needed")
        return _attempt(contents, pool, read), _label(contents, pool)
    outcomes: list[tuple[Group, Result | InputError]] = []
    misfits = []
    for group in wanted.groups(usable):
        try:
            outcomes.append((group, _attempt(contents, group, read)))
        except Unfit as error:
            misfits.append(str(error).removeprefix(contents.name).lstrip(",: "))
        except InputError as error:
            outcomes.append((group, error))
    if not outcomes:
        cause = f"In detail, {misfits[0]}" if len(misfits) == 1 else f"It needs {wanted.shapes}"
        raise Unfit(
            f"{contents.name}: no {wanted.noun} was found. The file holds {contents.inventory()}. "
            f"{cause}. --variable names the variables to read"
        )
    results = [outcome for _, outcome in outcomes if not isinstance(outcome, InputError)]
    group, outcome = outcomes[0]
    if len(outcomes) == 1:
        if isinstance(outcome, InputError):
            raise outcome
        return outcome, _label(contents, group)
    if len(results) == len(outcomes) and (winner := best(results)) is not None:
        others = listed([_names(group) for group, other in outcomes if other is not winner], 4)
        group = next(group for group, other in outcomes if other is winner)
        why = f", chosen over {others} because only its Weyl sums are those of a design"
        return winner, _label(contents, group, why)
    choices = [f"--variable {_names(group)}" for group, _ in outcomes]
    raise InputError(
        f"{contents.name}: more than one {wanted.noun} may be meant; choose "
        + listed(choices, 8, " or ")
    )


def shapes(group: Loaded) -> str:
    return " and ".join(variable.about for variable, _ in group)


def _pool(contents: Contents, variable: str | None) -> tuple[list[Variable], bool]:
    """The variables to look at, and whether each was named. A struct stands for its fields."""
    if variable is None:
        return list(contents.variables), False
    pool, named = [], True
    for name in (part.strip() for part in variable.split(",")):
        exact = [each for each in contents.variables if name and each.name == name]
        inner = (name + ".", name + "{", name + "(")
        found = exact or [each for each in contents.variables if each.name.startswith(inner)]
        if not found:
            raise InputError(
                f"{contents.name}: there is no variable {quoted(name)}. "
                f"The file holds {contents.inventory()}"
            )
        pool += found
        named &= bool(exact)
    return pool, named


def _attempt(contents: Contents, group: Group, read: Callable[[Loaded, str], Result]) -> Result:
    name = f"{contents.name}, variable {_names(group)}" if group[0].name else contents.name
    return read([(each, each.load()) for each in group if each.load], name)


def _names(group: Group) -> str:
    return ",".join(each.name for each in group)


def _label(contents: Contents, group: Group, why: str = "") -> str:
    """The beginning of the phrase that describes a reading."""
    if not group[0].name:
        return "" if group[0].kind == "numbers" else f"{group[0]}: "
    return f"{contents.form}, {' and '.join(map(str, group))}{why}: "
