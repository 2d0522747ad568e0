"""The experiments of the paper's sections 4 and 5, as tables and figures in one folder."""

from collections.abc import Sequence
from pathlib import Path

from capcover.api.choice import choose, read_proved
from capcover.api.fit import fit
from capcover.api.wce import worst_case_error
from capcover.formats.shipped.rules import EQUAL, WEIGHTED, Library
from capcover.formats.write.output import make_folder, write_atomically
from capcover.pictures.saving import save
from capcover.progress import Progress
from capcover.report.experiments import figures, tables
from capcover.report.experiments.examples import Examples
from capcover.words.markup import as_csv, as_markdown

DEGREES = range(1, 41)
FEATURED = 37
SMOOTHNESS = ("1.5", "5.5")
DPI = 110


def run_experiments(
    folder: Path, progress: Progress, degrees: Sequence[int] = DEGREES, featured: int = FEATURED
) -> None:
    """Write every table and figure, from the rules of the library.

    `featured` is one of `degrees`: that of the rule in Examples 5.1 and 5.3.
    """
    make_folder(folder)
    library = Library()
    rules = {
        (epsilon, t): read_proved(choose(t, epsilon, library))
        for t in degrees
        for epsilon in (WEIGHTED, EQUAL)
    }
    counts = {key: len(rule) for key, rule in rules.items()}
    write_atomically(folder / "counts.md", as_markdown(tables.counts(counts)))
    write_atomically(folder / "counts.csv", as_csv(tables.counts(counts)))

    errors: tables.WorstCases = {s: {} for s in SMOOTHNESS}
    for (epsilon, t), rule in rules.items():
        progress(f"worst-case errors for t = {t}, ε = {epsilon}")
        for s in SMOOTHNESS:
            errors[s][epsilon, t] = worst_case_error(rule, s).bounds["worst_case_error"]
    table = tables.worst_cases(counts, errors)
    write_atomically(folder / "worst-case-errors.md", as_markdown(table))
    write_atomically(folder / "worst-case-errors.csv", as_csv(table))

    examples = Examples(fit, progress)
    polynomial = examples.polynomial(rules[WEIGHTED, featured], featured // 2)
    franke = examples.franke({key: rule for key, rule in rules.items() if key[1] > 1})
    cap = examples.cap(rules[WEIGHTED, featured], featured // 2)
    texts = map(
        as_markdown, (tables.polynomial(polynomial), tables.franke(counts, franke), tables.cap(cap))
    )
    write_atomically(folder / "examples.md", "\n".join(texts))

    progress("drawing the figures")
    save(figures.counts(counts), folder / "counts.png", DPI)
    save(figures.worst_cases(counts, errors), folder / "figure-4-1.png", DPI)
    save(figures.polynomial(polynomial), folder / "figure-5-1.png", DPI)
    save(figures.franke(counts, franke), folder / "figure-5-2.png", DPI)
    save(figures.cap(cap), folder / "figure-5-3.png", DPI)
