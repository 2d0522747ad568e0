"""Putting text from files into messages."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from capcover.errors import InputError


def printable(text: str) -> str:
    """Escape whatever a terminal would act on or could not show."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(text: str, limit: int = 40) -> str:
    return f"'{printable(text[:limit])}{'…' if len(text) > limit else ''}'"


def listed(items: Sequence[str], limit: int = 12, separator: str = ", ") -> str:
    more = f", and {len(items) - limit} more" if len(items) > limit else ""
    return separator.join(items[:limit]) + more


def runs(numbers: Iterable[int]) -> list[str]:
    """The numbers in order, with consecutive ones joined: 1, 5, 25-30."""
    found = []
    for _, run in itertools.groupby(
        enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0]
    ):
        first, *rest = (number for _, number in run)
        found.append(f"{first}-{rest[-1]}" if rest else str(first))
    return found


def ranges(numbers: Iterable[int]) -> str:
    """The numbers as --skip takes them."""
    return ",".join(runs(numbers))


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


@contextmanager
def decoding(name: str, form: str) -> Iterator[None]:
    """Report a library's failure as bad input. On damaged bytes they raise almost anything."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = printable(str(error).partition("\n")[0][:120]) or type(error).__name__
        raise InputError(
            f"{name}: cannot be read as {form}; is it damaged or cut off? ({cause})"
        ) from error
