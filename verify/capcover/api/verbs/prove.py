"""`prove` for a file, as a task of which a run may have many."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from capcover.api.prove import (
    matches_request,
    memory_needed,
    prove_table,
    require_refined_file,
    save_refined,
)
from capcover.api.prove_fixed import fixed_degree
from capcover.api.prove_request import ProveOptions
from capcover.api.verbs.certificates import Task
from capcover.formats.read.points import read_points
from capcover.formats.sources import Source
from capcover.formats.write.output import paths_of
from capcover.proofs import fixed_points


def prove_task(
    source: Source, reading: Mapping[str, Any], options: ProveOptions, refined: str | None
) -> Task:
    """If refined points are to be written to `refined`, no earlier certificate will do."""
    inputs = paths_of([source])
    require_refined_file(refined, options.digits, inputs)
    table = read_points(source, **reading)
    if options.holds_points:
        memory = fixed_points.memory_needed(len(table), fixed_degree(table, options) or 1)
    else:
        memory = memory_needed(table, options.degree)
    return Task(
        source.name,
        table,
        partial(prove_table, table, options, refined),
        memory,
        lambda kept: refined is None and matches_request(table, options, kept),
        lambda outcome: save_refined(outcome, refined, inputs),
    )
