"""Finding the sets among all that a file holds, and accounting for the other tables.

Names, shapes, visibility and live code decide what is read. What can be proved never does.
"""

import itertools
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from capcover import limits
from capcover.errors import InputError
from capcover.formats.decode.variables import BlankEntries, Contents, Table, Unfit, Variable
from capcover.formats.layout.columns import Loaded, ReadingOptions
from capcover.formats.layout.degrees import degree_shown
from capcover.formats.layout.lookup import VariableGroup, group_name, names_of, narrowed, pool
from capcover.formats.layout.pairing import Paired, is_named_other_data, is_named_weights, stem
from capcover.model import Enclosure, Origin, PointSet
from capcover.wording import listed

Result = TypeVar("Result", Enclosure, PointSet)

START, RESULT = "X0", "XX"
"""Xiao and An save the start of their iteration beside its result, under these names."""
SHOWN = 4
"""A message names at most this many tables, and counts the others."""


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
    is_plain: Callable[[Loaded], bool]
    """Whether a group is plainly meant for it, however damaged it may be."""
    complete: Callable[[list[VariableGroup], list[Variable], ReadingOptions], list[Paired]]
    """Adds to each group what belongs to it among the other variables."""
    skips_rows: bool = False


class _Tried(NamedTuple):
    group: VariableGroup
    outcome: Enclosure | PointSet | InputError


def select(contents: Contents, options: ReadingOptions, wanted: Wanted[Result]) -> Result:
    """Read the file's one set, or the one that the options name, and say what is left out."""
    options = narrowed(contents, options)
    found = find_sets(contents, options, wanted)
    if len(found) > 1:
        choices = [f"--variable {group_name(contents, each.group)}" for each in found]
        raise InputError(
            f"{contents.name}: more than one {wanted.noun} may be meant; choose "
            + listed(choices, 8, " or ")
        )
    group, doubt = found[0]
    try:
        result: Result = read_group(contents, group, options, wanted)
    except Unfit as error:
        if _is_named(contents, options):
            raise
        raise _none_found(contents, options, wanted, error) from None
    if doubt:
        raise InputError(f"{contents.name}: {doubt}")
    return replace(result, origin=_accounted(result.origin, contents, options, group))


def read_group(
    contents: Contents, group: VariableGroup, options: ReadingOptions, wanted: Wanted[Result]
) -> Result:
    """Read these variables, and record in the origin how that was done."""
    name = f"{contents.name}, variable {names_of(group)}" if group[0].name else contents.name
    if contents.provable:
        _require_provable(group, name)
    loaded = [(each, _load(each, contents.name, wanted)) for each in group]
    result = wanted.read(loaded, name, options)
    cautions: tuple[str, ...] = _cautions(group)
    named = {"variable": names_of(group)} if group[0].name else {}
    origin = replace(
        result.origin,
        name=contents.name,
        reading="; ".join([_label(contents, group) + result.origin.reading, *cautions]),
        options={**options.given(), **result.origin.options},
        resolved={**named, **result.origin.resolved},
        cautions=cautions,
        stated_degree=degree_shown(contents, loaded, len(result)),
    )
    return replace(result, origin=origin)


def find_sets(
    contents: Contents, options: ReadingOptions, wanted: Wanted[Result], tries_all: bool = False
) -> list[Paired]:
    """The sets, damaged ones too, in the file's order. Unfit is raised if there is none.

    Unless it `tries_all`, it takes a lone group of the right shape for a set, and saves a reading.
    """
    variables, _ = pool(contents, options.variable)
    if _is_named(contents, options):
        return [Paired(variables)]
    usable = [each for each in variables if each.load and not each.is_undecodable]
    groups = wanted.groups([each for each in usable if not _result_of(contents, each)])
    if tries_all or len(groups) != 1:
        groups = _sets_among(contents, groups, usable, options, wanted)
    taken = {each for group in groups for each in group}
    unread = [each for each in variables if each not in taken and _may_hide_a_set(each)]
    around = contents.variables if options.variable is None else variables
    found = wanted.complete(groups, [each for each in around if each not in taken], options)
    if len(found) > 1:
        return found + [Paired([each]) for each in unread if not is_named_weights(each)]
    if unread and not found[0].doubt:
        cause = f": {unread[0].fault}" if unread[0].fault else ""
        flag = f"--variable {names_of(found[0].group)}"
        doubt = f"{unread[0]} may be part of what is meant{cause}. {flag} reads the rest without it"
        return [found[0]._replace(doubt=doubt)]
    return found


def shapes(group: Loaded) -> str:
    return " and ".join(variable.about for variable, _ in group)


def _is_named(contents: Contents, options: ReadingOptions) -> bool:
    """Whether nothing is left to choose. The one table of a plain file needs no name."""
    variables, named = pool(contents, options.variable)
    return named or (len(variables) == 1 and not variables[0].name)


def _load(variable: Variable, name: str, wanted: Wanted[Result]) -> Table:
    if variable.load is None:
        cause = variable.fault or "a table of real numbers is needed"
        raise Unfit(f"{name}: {variable}: {cause}")
    try:
        return variable.load()
    except BlankEntries as error:
        if not wanted.skips_rows:
            raise
        return replace(error.table, flaw=str(error))


def _sets_among(
    contents: Contents,
    groups: list[VariableGroup],
    usable: list[Variable],
    options: ReadingOptions,
    wanted: Wanted[Result],
) -> list[VariableGroup]:
    """The groups that are sets, as opposed to other data of the same shape.

    A group that does not read as one is a damaged set all the same if it is numbered like a set,
    as X1 and X2 are, or has weights of its name. A small one must be more than a possible reading,
    and so must one that has nothing of a set but its size.
    """
    vectors = {each.length: each for each in usable if each.breadth == 1}
    tried = [_try(contents, group, vectors, options, wanted) for group in groups]
    fitting = [each for each in tried if not isinstance(each.outcome, Unfit)]
    if not fitting:
        if len(usable) == 1 and usable[0].load:
            usable[0].load()  # damage may be why its shape is wrong
        raise _none_found(contents, options, wanted)
    sure = [each.group for each in fitting if _is_sure(each)] or [each.group for each in fitting]
    sizes = {group[0].length for group in sure}
    least = min(sizes)
    families = {_family(group) for group in sure}
    weighted = {stem(each.name) for each in usable if is_named_weights(each)} - {()}

    def is_set(group: VariableGroup, outcome: object) -> bool:
        if _family(group) in families or stem(group[0].name) in weighted:
            return not (is_named_weights(group[0]) and isinstance(outcome, Unfit))
        is_unfit = isinstance(outcome, Unfit)
        if is_unfit and (group[0].length not in sizes or is_named_other_data(group[0])):
            return False
        try:
            loaded = ((each, _load(each, contents.name, wanted)) for each in group)
            return (group[0].length >= least and not is_unfit) or wanted.is_plain(list(loaded))
        except InputError:
            return not is_unfit

    return [each.group for each in tried if is_set(*each)]


def _try(
    contents: Contents,
    group: VariableGroup,
    vectors: dict[int, Variable],
    options: ReadingOptions,
    wanted: Wanted[Result],
) -> _Tried:
    try:
        return _Tried(group, read_group(contents, group, options, wanted))
    except InputError as error:
        vector = vectors.get(group[0].length)
        if isinstance(error, Unfit) and options.layout and vector:  # it may name weights too
            return _try(contents, [*group, vector], {}, options, wanted)._replace(group=group)
        return _Tried(group, error)


def _is_sure(tried: _Tried) -> bool:
    found = tried.outcome
    return not (isinstance(found, InputError) or found.origin.degrees_inferred or _is_frame(found))


def _is_frame(found: Enclosure | PointSet) -> bool:
    """Whether these are three perpendicular vectors, as the rows of a rotation are."""
    if isinstance(found, Enclosure) or len(found) != 3:
        return False
    return np.allclose(found.to_array() @ found.to_array().T, np.eye(3), atol=1e-3)


def _family(group: VariableGroup) -> str:
    return re.sub("[0-9]", "", group[0].name)


def _may_hide_a_set(variable: Variable) -> bool:
    """Whether it has the shape for one, and is either a stack of tables or cannot be decoded."""
    if variable.is_undecodable:
        return not variable.shape or (variable.length > 2 and variable.breadth > 1)
    sizes = [size for size in variable.shape if size > 1]
    is_stack = variable.kind == "numbers" and len(sizes) == 3 and 3 in sizes
    return is_stack and not is_named_other_data(variable)


def _result_of(contents: Contents, variable: Variable) -> Variable | None:
    """The result that the file also holds, if this is only the start of an iteration."""
    if variable.name.rpartition(".")[2] != START:
        return None
    results = contents.index.by_name.get(variable.name.removesuffix(START) + RESULT, ())
    return next((each for each in results if each.shape == variable.shape), None)


def _none_found(
    contents: Contents, options: ReadingOptions, wanted: Wanted[Result], error: Unfit | None = None
) -> Unfit:
    name, live = contents.name, pool(contents, options.variable)[0]
    if faulty := next((each for each in live if each.fault), None):
        return Unfit(f"{name}: {faulty}: {faulty.fault}")
    if len(live) == 1 and live[0].is_undecodable and live[0].load:
        live[0].load()
    cause = f"It needs {wanted.shapes}"
    if error:
        cause = "In detail, " + str(error).removeprefix(name).lstrip(",: ")
    return Unfit(
        f"{name}: no {wanted.noun} was found. The file holds {contents.inventory()}. "
        f"{cause}. --variable names the variables to read"
    )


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


def _label(contents: Contents, group: VariableGroup) -> str:
    """The beginning of the phrase that describes a reading."""
    if not group[0].name:
        return "" if group[0].kind == "numbers" else f"{group[0]}: "
    return f"{contents.form}, {' and '.join(map(str, group))}: "


def _cautions(group: VariableGroup) -> tuple[str, ...]:
    return tuple(dict.fromkeys(phrase for each in group for phrase in each.cautions))


def _accounted(
    origin: Origin, contents: Contents, options: ReadingOptions, group: VariableGroup
) -> Origin:
    """Name the other tables. Beside named ones, only what may be their weights counts."""
    index, first, is_named = contents.index, group[0], options.variable is not None
    starts = index.by_name.get(first.name.removesuffix(RESULT) + START, [])
    starts = [each for each in starts if _result_of(contents, each) is first]
    phrases = [f"{first.name} is the result, and its start {x.name} is left out" for x in starts]
    tables = index.vectors.get(first.length, {}) if is_named else index.tables
    used = {each for each in (*group, *starts) if each in tables}
    shown = list(itertools.islice((str(each) for each in tables if each not in used), SHOWN))
    more = len(tables) - len(used) - len(shown)
    unread = (
        [f"not read: {', '.join(shown)}" + (f", and {more} more" if more else "")] if shown else []
    )
    return replace(
        origin,
        reading="; ".join([origin.reading, *phrases, *unread]),
        cautions=(*origin.cautions, *phrases, *([] if is_named else unread)),
    )
