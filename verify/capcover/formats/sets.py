"""Files that hold several enclosures or point sets, which work as folders do."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from capcover.errors import InputError
from capcover.formats.decode.contents import may_hold_several, read_contents
from capcover.formats.decode.variables import Contents, Unfit
from capcover.formats.enclosures import ENCLOSURE
from capcover.formats.layout.columns import Options
from capcover.formats.layout.selection import Wanted, candidates, group_name, narrowed, pool
from capcover.formats.output import PathLike
from capcover.formats.points import POINTS
from capcover.formats.sources import Source, expand

_WANTED: tuple[Wanted[Any], ...] = (ENCLOSURE, POINTS)


def expand_sets(
    paths: Iterable[PathLike], passed_over: list[str] | None = None, **reading: str | None
) -> list[Source]:
    """Like `expand`, but a file that holds several sets gives one source for each.

    Its sets are its enclosures if it has any, and otherwise its point sets. Each is named as in
    file.mat:c{3}. Reading it is reading the file with that `variable`, and its origin says so.
    """
    options = Options(**reading)
    return [part for source in expand(paths, passed_over) for part in _sets(source, options)]


def _sets(source: Source, options: Options) -> list[Source]:
    try:
        if not may_hold_several(source.read(), source.name):
            return [source]
        names = _names(read_contents(source), options)
    except InputError:  # it is raised again when the source is read
        return [source]
    if len(names) < 2:
        return [source]
    parts, stems = [], Counter[str]()
    for part in map(source.narrowed, names):
        stems[part.stem.casefold()] += 1
        repeat = stems[part.stem.casefold()]
        parts.append(replace(part, stem=f"{part.stem}+{repeat}") if repeat > 1 else part)
    return parts


def _names(contents: Contents, options: Options) -> list[str]:
    options = narrowed(contents, options)
    variables, named = pool(contents, options.variable)
    usable = [each for each in variables if each.load]
    if named or all(len(wanted.groups(usable)) < 2 for wanted in _WANTED):
        return []
    for wanted in _WANTED:
        try:
            found = candidates(contents, options, wanted)
        except Unfit:
            continue
        return [group_name(contents, each.group) for each in found]
    return []
