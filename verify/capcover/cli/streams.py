"""Printing on a terminal, which may be narrow, and may not show mathematics."""

import codecs
import io
import os
import sys
import unicodedata
from typing import Any, TextIO

import click

from capcover.words.lines import fitted

_SIGNS = {"≤": "<=", "≥": ">=", "‖": "||", "−": "-", "≈": "~", "√": "sqrt ", "⁻": "^-", "₁": "_1"}
_SIGNS |= {"\u0332": "_low", "\u0303": "~", "…": "...", "×": "x", "·": "*", "²": "^2", "¹": "1"}
_SIGNS |= {"₀": "_0", "₂": "_2", "⁰": "^0", "′": "'", "ℓ": "l", "ϱ": "varrho", "∞": "inf"}
_SIGNS |= {"≠": "!=", "∫": "integral", "⌊": "floor(", "⌋": ")", "³": "^3", "∎": "QED"}


class _StandardOutput(io.FileIO):
    """A file or a pipe, whose errors say that it is standard output which failed."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            error.strerror = f"standard output is incomplete: {error.strerror}"
            raise


def prepare_streams() -> None:
    """Files and pipes get UTF-8. A terminal keeps its encoding, and what it lacks is spelt out."""
    codecs.register_error("capcover.spell", _spell)
    if sys.stdout is sys.__stdout__ and sys.stdout is not None and not sys.stdout.isatty():
        # With PYTHONUNBUFFERED, Python's own stream drops what a short write leaves over.
        sys.stdout.flush()
        raw = _StandardOutput(sys.stdout.fileno(), "w", closefd=False)
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(raw), "utf-8", line_buffering=True)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="capcover.spell"
            )


def say(text: str, err: bool = False) -> None:
    """Print a message. It is wrapped for a terminal, and not for a file or a pipe."""
    stream = sys.stderr if err else sys.stdout
    if width := columns(stream):
        text = fitted(spelt(text, stream), width)
    click.echo(text, err=err)


def columns(stream: TextIO) -> int | None:
    """The width of the terminal, if the stream is one."""
    try:
        return os.get_terminal_size(stream.fileno()).columns or None
    except (AttributeError, OSError, ValueError):
        return None


def spelt(text: str, stream: TextIO) -> str:
    """The text as the stream will show it."""
    return text.encode(stream.encoding, stream.errors or "replace").decode(stream.encoding)


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    if name[:1] == ["GREEK"]:
        return (name[-1].title() if character.isupper() else name[-1].lower()), error.start + 1
    return _SIGNS.get(character, ascii(character)[1:-1]), error.start + 1
