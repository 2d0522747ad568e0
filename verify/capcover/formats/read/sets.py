"""Files that hold several enclosures or point sets, which work as folders do."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from capcover.errors import InputError
from capcover.formats.decode.contents import may_hold_several, read_contents
from capcover.formats.decode.variables import Contents, Unfit, Variable
from capcover.formats.layout.columns import ReadingOptions
from capcover.formats.layout.selection import (
    VariableGroup,
    Wanted,
    candidates,
    group_name,
    narrowed,
    pool,
)
from capcover.formats.read.enclosures import ENCLOSURE
from capcover.formats.read.points import POINTS
from capcover.formats.sources import Source, expand
from capcover.formats.write.output import PathLike

_WANTED: tuple[Wanted[Any], ...] = (ENCLOSURE, POINTS)


def expand_sets(
    paths: Iterable[PathLike], passed_over: list[str] | None = None, **reading: str | None
) -> list[Source]:
    """Like `expand`, but a file that holds several sets gives one source for each.

    Its sets are its enclosures if it has any, and otherwise its point sets. Each is named as in
    file.mat:c{3}. Reading it is reading the file with that `variable`, and its origin says so.
    The tables beside them, like the files of a folder that hold no data, go into `passed_over`.
    """
    options, others = ReadingOptions(**reading), [] if passed_over is None else passed_over
    return [part for source in expand(paths, others) for part in _sets(source, options, others)]


def _sets(source: Source, options: ReadingOptions, others: list[str]) -> list[Source]:
    try:
        if not may_hold_several(source.read(), source.name):
            return [source]
        contents = read_contents(source)
        groups, rest = _groups(contents, narrowed(contents, options))
    except InputError:  # it is raised again when the source is read
        return [source]
    if len(groups) < 2:
        return [source]
    others += (f"{source.file_name}:{each.name}" for each in rest)
    names = [group_name(contents, group) for group in groups]
    parts, stems = [], Counter[str]()
    for part in map(source.narrowed, names):
        stems[part.stem.casefold()] += 1
        repeat = stems[part.stem.casefold()]
        parts.append(replace(part, stem=f"{part.stem}+{repeat}") if repeat > 1 else part)
    return parts


def _groups(
    contents: Contents, options: ReadingOptions
) -> tuple[list[VariableGroup], list[Variable]]:
    """The variables of each set, and the other tables. Nothing is converted if one set is plain."""
    variables, named = pool(contents, options.variable)
    usable = [each for each in variables if each.load]
    if not named and any(len(wanted.groups(usable)) > 1 for wanted in _WANTED):
        for wanted in _WANTED:
            with suppress(Unfit):
                groups = [each.group for each in candidates(contents, options, wanted)]
                taken = {each for group in groups for each in group}
                return groups, [each for each in usable if each.length > 1 and each not in taken]
    return [], []
