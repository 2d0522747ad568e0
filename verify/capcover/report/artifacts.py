"""The tables and the figures of a reports folder, from its certificates and the library's."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from capcover.coq.tables.records import CLOSED, TABLES
from capcover.errors import InputError
from capcover.finding.files import files_in
from capcover.formats.shipped.rules import Library
from capcover.formats.write.output import write_atomically
from capcover.report import formal, formal_tables, paper, rule_sizes
from capcover.report.figure import write_figure
from capcover.report.outcomes import families, outcomes
from capcover.report.records import Record, load_records
from capcover.report.tables import comparison, table_3_1
from capcover.words.markup import FORMATS, SUFFIXES, as_markdown

CERTIFICATES, PUBLISHED, FIGURE = "certificates", "published", "figure-3-1.png"
LIBRARY_FIGURE, FORMAL = "library.png", "formal"
_TABLES = {
    "table-3-1": tuple(SUFFIXES),
    "comparison": tuple(SUFFIXES),
    "all-degrees": (".md", ".csv"),
    "published-designs": (".md",),
    "library": (".md", ".csv"),
}


class Artifacts:
    def __init__(self, folder: Path, rules: dict[str, rule_sizes.Sizes]) -> None:
        self.folder, self._rules = folder, rules
        self.enclosures, self.designs = self._load(CERTIFICATES), self._load(PUBLISHED)
        if not (self.enclosures or self.designs):
            raise InputError(f"{folder}: no certificates are in {CERTIFICATES}/ or {PUBLISHED}/")

    def write(self) -> Iterator[Path]:
        """Write each file, and yield its path."""
        for path, text in self._tables().items():
            if text is not None:
                write_atomically(path, text)
                yield path
        if self.enclosures:
            write_figure(self.enclosures, self.folder / FIGURE)
            yield self.folder / FIGURE
        rule_sizes.write_figure(self._rules, self.folder / LIBRARY_FIGURE)
        yield self.folder / LIBRARY_FIGURE

    def differences(self) -> Iterator[str]:
        """How the files differ from what `write` would give. A figure only has to exist."""
        for path, text in self._tables().items():
            if text is None:
                if path.exists():
                    yield f"{path}: its certificates are missing"
            elif not path.is_file():
                yield f"{path}: missing"
            elif _read(path) != text:
                yield f"{path}: differs from what the certificates give"
        for name in [FIGURE, LIBRARY_FIGURE] if self.enclosures else [LIBRARY_FIGURE]:
            if not (self.folder / name).is_file():
                yield f"{self.folder / name}: missing"

    def _load(self, name: str) -> list[Record]:
        folder = self.folder / name
        return load_records([folder]) if folder.is_dir() and files_in(folder) else []

    def _formal(self) -> str | None:
        """Rectangles and then tables of points, below a few lines on what is covered of both."""
        folder, tables, opening = self.folder / FORMAL, [], []
        if records := formal.load(folder):
            bounded = [record for record in self.enclosures if "epsilon" in record.bounds]
            certified = {each.file.load().sha256: each.bounds["epsilon"].upper for each in bounded}
            tables.append(formal.table(records, certified))
        if (folder / TABLES).is_dir() or (folder / CLOSED).is_dir():
            of_tables, closed = formal_tables.load(folder, library := Library())
            subjects = formal_tables.families(library, self.designs)
            opening = formal_tables.coverage(of_tables, closed, subjects)
            tables.append(formal_tables.table(of_tables, subjects))
        if not tables:
            return None
        tables[0] = replace(tables[0], opening=[*tables[0].opening, *opening])
        return "\n".join(map(as_markdown, tables))

    def _tables(self) -> dict[Path, str | None]:
        """Each file's text, or None if there is no certificate for it."""
        printed = [record for record in self.enclosures if record.degree in paper.TABLE_3_1]
        tables = {
            "table-3-1": table_3_1(printed) if printed else None,
            "comparison": comparison(printed) if printed else None,
            "all-degrees": table_3_1(self.enclosures) if self.enclosures else None,
            "published-designs": outcomes(self.designs) if self.designs else None,
            "library": rule_sizes.table(self._rules),
        }
        summary = "\n".join(map(as_markdown, families(self.designs))) if self.designs else None
        pages = {"published-families.md": summary, "formal.md": self._formal()}
        return {self.folder / name: text for name, text in pages.items()} | {
            self.folder / f"{stem}{suffix}": FORMATS[SUFFIXES[suffix]](table) if table else None
            for stem, table in tables.items()
            for suffix in _TABLES[stem]
        }


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
