"""The declarations that some names rest on, found in the text of Coq and OCaml sources.

This only matches names. A local variable with the name of a definition counts as a use of that
definition, so it may find too much. No proof depends on it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

Words = tuple[str, ...]
"""A piece of source as its names, numbers, strings and signs, without comments or layout."""

_COMMENT_MARK = re.compile(r"\(\*|\*\)")
_STRING = r""""(?:[^"\\]|\\.)*"|'"\'"""
_COMMENT_OR_STRING = re.compile(rf"\(\*|{_STRING}", re.DOTALL)
_WORD = re.compile(rf"{_STRING}|\w[\w']*(?:\.[^\W\d][\w']*)*|\.\.+|\.\s|\S", re.DOTALL)
_OCAML_NAME = re.compile(r"(?m)^(?:let(?:\[@\w+\])?(?: rec)?|and) +([a-z][\w']*)")

_MODIFIERS = {"Local", "Global", "Program"}
_IN_SECTION = {"Variable", "Variables", "Context", "Let"}
_TYPES = {"Inductive", "Variant", "Record", "Structure", "Class"}
_DEFINITIONS = {"Definition", "Fixpoint", "Function", "Instance", "Coercion"}
_STATEMENTS = {"Lemma", "Theorem", "Corollary", "Fact", "Remark", "Example"}


def without_comments(text: str) -> str:
    """Coq and OCaml write comments alike, and both let them nest."""
    kept, position = [], 0
    while found := _COMMENT_OR_STRING.search(text, position):
        if found[0] != "(*":
            kept.append(text[position : found.end()])
            position = found.end()
            continue
        kept.append(text[position : found.start()] + " ")
        depth, position = 1, found.end()
        while depth and (mark := _COMMENT_MARK.search(text, position)):
            depth, position = depth + (1 if mark[0] == "(*" else -1), mark.end()
    return "".join(kept) + text[position:]


def sentences(text: str) -> Iterator[Words]:
    """The sentences of a Coq file, without full stops, attributes and words such as `Local`."""
    sentence: list[str] = []
    for word in _WORD.findall(without_comments(text) + "\n"):
        if not (word[0] == "." and word[1:].isspace()):
            sentence.append(word)
            continue
        while sentence and sentence[0] in {"#", "}", *_MODIFIERS}:
            del sentence[: sentence.index("]") + 1 if sentence[0] == "#" else 1]
        if sentence:
            yield tuple(sentence)
        sentence = []


@dataclass(eq=False)
class Declaration:
    words: Words
    uses: list["Declaration"] = field(default_factory=list, repr=False)


def closure(roots: Iterable[Declaration]) -> set[Declaration]:
    """These declarations, and all that they use, directly or not."""
    found, waiting = set(), list(roots)
    while waiting:
        if (declaration := waiting.pop()) not in found:
            found.add(declaration)
            waiting += declaration.uses
    return found


Names = dict[str, list[Declaration]]


@dataclass
class CoqFile:
    sentences: list[Words]
    required: set[str] = field(default_factory=set)
    """The paths of the library's files that it loads, directly or not."""
    exported: Names = field(default_factory=lambda: defaultdict(list))
    visible: Names = field(default_factory=lambda: defaultdict(list))
    """What it can name without saying from which file."""


class CoqSources:
    """The definitions of a library. Its lemmas are left out, with their proofs."""

    def __init__(self, texts: Mapping[str, str]) -> None:
        self._texts = texts
        self._files: dict[str, CoqFile] = {}

    def file(self, path: str) -> CoqFile:
        if path not in self._files:
            self._files[path] = CoqFile(list(sentences(self._texts[path])))
            self._read(self._files[path])
        return self._files[path]

    def lookup(self, file: CoqFile, word: str) -> list[Declaration]:
        """What the word may mean in this file, as far as the file has been read."""
        module, _, name = word.rpartition(".")
        if not module:
            return file.visible.get(name, [])
        files = [self.file(path) for path in self._paths(module, file.required)]
        for other in (file, *map(self.file, file.required)):
            if ("Module", module.rpartition(".")[2]) in other.sentences:
                files.append(other)
        return [each for other in files for each in other.exported.get(name, [])]

    def _paths(self, module: str, among: Iterable[str]) -> list[str]:
        ending = f"/{module.replace('.', '/')}.v"
        return [path for path in among if f"/Capcover/{path}".endswith(ending)]

    def _read(self, file: CoqFile) -> None:
        scopes: Words = ()  # they decide what a numeral or a sign such as + means
        in_section: Names = {}
        outside: list[tuple[Words, Names]] = []
        for sentence in _with_transparent_proofs(file.sentences):
            keyword = sentence[0]
            if keyword in ("From", "Require", "Import", "Export"):
                self._require(file, sentence)
            elif keyword == "Section" or (keyword == "Module" and "=" not in sentence):
                outside.append((scopes, dict(in_section)))
            elif keyword == "End":
                scopes, in_section = outside.pop()
            elif keyword in ("Open", "Close"):
                scopes += sentence
            elif names := _declared_names(sentence):
                declaration = Declaration(scopes + sentence)
                for word in set(sentence[2:]):
                    declaration.uses += in_section.get(word) or self.lookup(file, word)
                if keyword in _DEFINITIONS and not outside:
                    file.visible[names[0]] = []  # it hides what was imported under this name
                for name in names:
                    if keyword in _IN_SECTION:
                        in_section[name] = [declaration]
                    else:
                        file.visible[name].append(declaration)
                        file.exported[name].append(declaration)

    def _require(self, file: CoqFile, sentence: Words) -> None:
        if sentence[0] == "From" and not sentence[1].startswith("Capcover"):
            return
        for path in [path for word in sentence[1:] for path in self._paths(word, self._texts)]:
            other = self.file(path)
            file.required |= {path, *other.required}
            for name, declarations in other.exported.items():
                if "Import" in sentence or "Export" in sentence:
                    file.visible[name] += declarations
                if "Export" in sentence:
                    file.exported[name] += declarations


def _with_transparent_proofs(all_sentences: Iterable[Words]) -> list[Words]:
    """A proof that ends in `Defined` can be run, so it is joined to its statement as code."""
    joined: list[Words] = []
    start = 0
    for sentence in all_sentences:
        if sentence[0] in _DEFINITIONS | _STATEMENTS:
            start = len(joined)
        joined.append(sentence)
        if sentence[-1] == "Defined":
            joined[start:] = [("Definition", *sum(joined[start:], ())[1:])]
    return joined


def _declared_names(sentence: Words) -> list[str]:
    """The names that it declares, with constructors and fields. A notation's is its first sign."""
    keyword, text = sentence[0], " ".join(sentence)
    if keyword in _TYPES:
        return [sentence[1], *re.findall(r"(?:: =|[|{;]|\bwith) (\w[\w']*)", text)]
    if keyword in _DEFINITIONS or keyword == "Let":
        return [sentence[1], *re.findall(r"\bwith (\w[\w']*) \( [\w' ]+ : [^:]", text)]
    if keyword in _IN_SECTION:
        return " ".join(re.findall(r"(?:^\w+|[({]) ([\w' ]+) :", text)).split()
    if keyword in ("Notation", "Infix"):
        return re.findall(r"""^\w+$|(?<=')\w+|[^\w\s"']""", sentence[1])[:1]
    return []


def ocaml_program(texts: Mapping[str, str], main: str, called: Iterable[str]) -> set[Words]:
    """The top-level items that a program runs. `texts` has its modules by name, and maybe others.

    `called` has the full names, such as `Uint63.divide`, that code outside these modules calls.
    """
    items: dict[str, list[tuple[set[str], Words]]] = {}
    for module, text in texts.items():
        items[module] = []
        for item in re.split(r"\n(?=[a-z])(?!and\b|in\b|end\b)", without_comments(text)):
            names = set(_OCAML_NAME.findall(item))
            if words := tuple(word.strip() for word in _WORD.findall(item)):
                items[module].append((names, words))

    found: set[tuple[str, Words]] = set()
    waiting = [(main, name) for name in (main, *called)]
    while waiting:
        user, word = waiting.pop()
        module, _, name = word.partition(".")
        if module not in items:
            module, name = user, word
        is_opened = word in items  # so any of its names may be meant
        for names, words in items[module]:
            if (is_opened or not names or name in names) and (module, words) not in found:
                found.add((module, words))
                waiting += [(module, each) for each in words]
    return {(module, *words) for module, words in found}
