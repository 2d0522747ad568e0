"""A short mathematical text, as plain text, Markdown or LaTeX."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from capcover.wording import printable
from capcover.words import latex
from capcover.words.lines import wrapped
from capcover.words.markup import markdown


@dataclass(frozen=True)
class Paragraph:
    """Our own words, with formulas between dollar signs. Text from users has no place in it."""

    head: str
    text: str
    items: Sequence[str] = ()
    """A numbered list, after the text."""
    closing: str = ""
    is_claim: bool = False


@dataclass(frozen=True)
class Field:
    """A line of the record. Its value is shown as it is, whatever it holds."""

    label: str
    value: str
    is_code: bool = False


@dataclass(frozen=True)
class Text:
    title: str
    paragraphs: Sequence[Paragraph]
    fields: Sequence[Field]


END = "∎"
_NUMBERED = r"(Lemmas?|Theorem|Corollary) (?=[0-9])"


def as_text(text: Text, width: int = 100) -> str:
    def lines(words: str, hang: int = 0) -> str:
        return "\n".join(wrapped(words, width, hang))

    def prose(source: str, hang: int = 0) -> str:
        tied = re.sub(rf"\$.*?\$|{_NUMBERED}", lambda m: m[0].replace(" ", "\0"), source)
        return lines(_plain(tied), hang).replace("\0", " ")

    blocks = [prose(text.title)]
    for each in text.paragraphs:
        blocks.append(prose(f"{each.head}. {each.text}"))
        items = (prose(f"  {n}. {item}", 5) for n, item in enumerate(each.items, 1))
        blocks += ["\n".join(items), prose(each.closing)]
    hang = 2 + max(len(field.label) for field in text.fields)
    rows = ((f"{f.label:<{hang}}{printable(f.value)}", f.is_code) for f in text.fields)
    blocks.append("\n".join(row if is_code else lines(row, hang) for row, is_code in rows))
    return "\n\n".join(filter(None, blocks)) + "\n"


def as_markdown(text: Text) -> str:
    def words(source: str) -> str:
        return markdown(_plain(source))

    blocks = [f"# {words(text.title)}"]
    for each in text.paragraphs:
        line = f"**{each.head}.** {words(each.text)}"
        blocks.append(f"> {line}" if each.is_claim else line)
        items = (f"{n}. {words(item)}" for n, item in enumerate(each.items, 1))
        blocks += ["\n".join(items), words(each.closing)]
    rows = (f"- {f.label}: {(_code if f.is_code else markdown)(f.value)}" for f in text.fields)
    return "\n\n".join(filter(None, [*blocks, "\n".join(rows)])) + "\n"


def as_latex(text: Text, fragment: bool = False) -> str:
    """A whole document, or a `fragment` for \\input. Neither needs a package."""
    blocks = [rf"\section*{{{_latex(text.title)}}}", r"\begingroup\sloppy"]
    for each in text.paragraphs:
        body = rf"{{\itshape {_latex(each.text)}}}" if each.is_claim else _latex(each.text)
        lines = [rf"\par\medskip\noindent\textbf{{{each.head}.}} {body}"]
        if each.items:
            items = (rf"\item {_latex(item)}" for item in each.items)
            lines += [r"\begin{enumerate}", *items, r"\end{enumerate}"]
        blocks.append("\n".join(filter(None, [*lines, _latex(each.closing)])))
    blocks += ["\n".join(_latex_fields(text.fields)), r"\endgroup"]
    if not fragment:
        blocks = [r"\documentclass{article}", r"\begin{document}", *blocks, r"\end{document}"]
    return "\n\n".join(blocks) + "\n"


def _latex_fields(fields: Sequence[Field]) -> Iterator[str]:
    yield r"\begin{description}\small\raggedright\setlength{\itemsep}{0pt}"
    for field in fields:
        value = latex.typed(field.value) if field.is_code else latex.text(field.value, True)
        yield rf"\item[{field.label}:] {value}"
    yield r"\end{description}"


def _latex(source: str) -> str:
    pieces = enumerate(source.split("$"))
    written = "".join(latex.formula(piece) if n % 2 else latex.text(piece) for n, piece in pieces)
    written = re.sub(_NUMBERED, r"\1~", written)
    return written.replace(f" {latex.text(END)}", r"\nobreak\hfill\rule{1ex}{1ex}")


def _plain(source: str) -> str:
    """Braces group a root or an index, as parentheses do in plain text."""
    source = re.sub(r"(?<=_)\{(\w+)\}", r"\1", source.replace("$", ""))
    return source.replace("{", "(").replace("}", ")")


def _code(value: str) -> str:
    value = printable(value)
    fence = "`" * (1 + max(map(len, re.findall("`+", value)), default=0))
    space = " " if value != value.strip("` ") or not value else ""
    return f"{fence}{space}{value}{space}{fence}"
