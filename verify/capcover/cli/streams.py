"""Printing mathematics on a terminal that cannot show it."""

import codecs
import io
import sys
import unicodedata

_SIGNS = {"≤": "<=", "≥": ">=", "‖": "||", "−": "-", "≈": "~", "√": "sqrt ", "⁻": "^-", "₁": "_1"}
_SIGNS |= {"\u0332": "_low", "\u0303": "~", "…": "...", "×": "x", "·": "*", "²": "^2", "¹": "1"}


def prepare_streams() -> None:
    """Files and pipes get UTF-8. A terminal keeps its encoding, and what it lacks is spelt out."""
    codecs.register_error("capcover.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="capcover.spell"
            )


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    if name[:1] == ["GREEK"]:
        return (name[-1].title() if character.isupper() else name[-1].lower()), error.start + 1
    return _SIGNS.get(character, ascii(character)[1:-1]), error.start + 1
