"""Files that hold several enclosures or point sets, which work as folders do."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from capcover.errors import InputError
from capcover.formats.decode.contents import may_hold_several, read_contents
from capcover.formats.decode.variables import Contents, Unfit
from capcover.formats.layout.columns import ReadingOptions
from capcover.formats.layout.lookup import group_name, narrowed, pool
from capcover.formats.layout.pairing import Paired
from capcover.formats.layout.selection import Wanted, find_sets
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
        options = narrowed(contents, options)
        found = _several(contents, options)
    except InputError:  # it is raised again when the source is read
        return [source]
    if len(found) < 2:
        return [source]
    taken = {each for group, _ in found for each in group}
    around = contents.variables if options.variable is None else pool(contents, options.variable)[0]
    for each in (each for each in around if each.is_table and each not in taken):
        why = each.dead or each.hidden
        others.append(f"{source.file_name}:{each.name}" + (f" ({why})" if why else ""))
    parts, stems = [], Counter[str]()
    for group, doubt in found:
        load = (
            partial(_refuse, f"{contents.name}: {doubt}") if doubt else partial(_bytes, source.read)
        )
        part = replace(source.narrowed(group_name(contents, group)), load=load)
        stems[part.stem.casefold()] += 1
        repeat = stems[part.stem.casefold()]
        parts.append(replace(part, stem=f"{part.stem}+{repeat}") if repeat > 1 else part)
    return parts


def _several(contents: Contents, options: ReadingOptions) -> list[Paired]:
    """The file's sets. Nothing is converted if its shapes leave room for only one."""
    variables, named = pool(contents, options.variable)
    usable = [each for each in variables if each.load]
    if named or len(contents.index.tables) < 2:
        return []
    vectors = sum(each.breadth == 1 and each.length > 1 for each in usable)
    if vectors > 1 or any(len(wanted.groups(usable)) > 1 for wanted in _WANTED):
        for wanted in _WANTED:
            with suppress(Unfit):
                return find_sets(contents, options, wanted, tries_all=True)
    return []


@lru_cache(maxsize=1)
def _bytes(read: Callable[[], bytes]) -> bytes:
    """The sets of one file are read one after another, and the file only once for all of them."""
    return read()


def _refuse(message: str) -> bytes:
    raise InputError(message)
