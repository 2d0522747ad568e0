"""The search for a design above degree 214, which keeps its state in a file. It proves nothing."""

import io
from pathlib import Path

import numpy as np

from capcover.approx.search import spiral
from capcover.approx.search.spiral import Checkpoint
from capcover.approx.search.walks import Candidate
from capcover.errors import InputError, NotProvedError
from capcover.formats.write.output import require_writable, write_atomically
from capcover.progress import Progress, silent
from capcover.wording import decoding, printable


def approx_design(degree: int, state_file: Path, progress: Progress = silent) -> Candidate:
    """A design in floating point. Each step replaces `state_file`, and a later call resumes."""
    if spiral.shape_of(degree).free < 1 or spiral.shape_of(degree).surplus(degree, False) < 0:
        raise InputError(f"degree {degree} is too low for a search from a spiral")
    require_writable(state_file)
    first = _load(degree, state_file) if state_file.exists() else None
    if first is None or first.has_stalled:
        progress("choosing a spiral to start from")
        first = spiral.start(degree, 0 if first is None else first.attempt + 1)
    latest = first
    if not first.is_solved:
        progress("tabulating the harmonics for the search")
    for latest in spiral.steps(degree, first):
        np.savez(stream := io.BytesIO(), degree=degree, **latest._asdict())
        write_atomically(state_file, stream.getvalue())
        progress(f"after step {len(latest.costs)} the cost is {latest.costs[-1]:.1e}")
    if not latest.is_solved:
        raise NotProvedError(
            f"the search for degree {degree} has stalled at a cost of {latest.costs[-1]:.1e}; "
            "the next run takes another start"
        )
    return spiral.candidate(degree, latest)


def _load(degree: int, path: Path) -> Checkpoint:
    name = printable(str(path))
    with decoding(name, "the state of a search"), np.load(io.BytesIO(path.read_bytes())) as saved:
        if saved["degree"] != degree or saved["angles"].shape != (2, spiral.shape_of(degree).free):
            raise InputError(f"{name}: this is the state of another search than for t = {degree}")
        damping, costs = float(saved["damping"]), tuple(saved["costs"].tolist())
        return Checkpoint(saved["angles"], damping, costs, int(saved["attempt"]))
