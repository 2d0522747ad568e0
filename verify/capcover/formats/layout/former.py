"""The readings that earlier releases may have chosen, for the replay of their certificates.

They read dead and hidden tables, took one of several sets, and left weights unread. A certificate
names its numbers by their hash, so a replay may look for them. A new proof never comes here.
"""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from capcover.errors import InputError
from capcover.formats.decode.variables import Contents, Variable
from capcover.formats.layout.columns import ReadingOptions
from capcover.formats.layout.lookup import VariableGroup
from capcover.formats.layout.selection import Result, Wanted, read_group

REMARK = "an earlier release chose this, and a new proof would read the file otherwise"
MAX_NAMESAKES = 64


def former_readings(
    contents: Contents, options: ReadingOptions, wanted: Wanted[Result]
) -> Iterator[Result]:
    """Every set of the variables that the options allow, with any vector as its weights or none."""
    seen = set[tuple[Variable, ...]]()
    for group in map(tuple, _groups(contents.variables, options.variable, wanted.groups)):
        if group in seen or not (group[0].name or group[0].dead):
            continue
        seen.add(group)
        with suppress(InputError):
            found = read_group(contents, group, options, wanted)
            yield _marked(found, group)
            if len(group) > 1 and "w_4pi" in (layout := found.origin.resolved["layout"]):
                total_1 = replace(options, layout=layout.replace("w_4pi", "w_1"))  # for a name w1
                yield _marked(read_group(contents, group, total_1, wanted), group)


def _marked(found: Result, group: VariableGroup) -> Result:
    origin = replace(found.origin, reading=f"{found.origin.reading}; {REMARK}")
    if any(each.dead for each in group):  # no option leads to these
        origin = replace(origin, resolved={})
    return replace(found, origin=origin)


def _groups(
    variables: Sequence[Variable],
    named: str | None,
    groups_of: Callable[[Sequence[Variable]], list[VariableGroup]],
) -> Iterator[VariableGroup]:
    tables = [each for each in variables if each.load]
    if named is not None:
        names = [_unnumbered(name.strip()) for name in named.split(",")]
        namesakes = [[each for each in tables if _unnumbered(each.name) == name] for name in names]
        yield from itertools.islice(itertools.product(*namesakes), MAX_NAMESAKES)
        inner = tuple(name + mark for name in names for mark in ".{(")
        tables = [each for each in tables if each.name.startswith(inner)]
    live, dead = ([each for each in tables if bool(each.dead) is kind] for kind in (False, True))
    for group in [*groups_of(live), *groups_of(dead), *groups_of(tables)]:
        yield group
        for each in tables:
            if each not in group and (each.length, each.breadth) == (group[0].length, 1):
                yield [*group, each]


def _unnumbered(name: str) -> str:
    """Older releases counted dead arrays too, when they numbered arrays of one name: rule#2."""
    return re.sub("#[0-9]+$", "", name)
