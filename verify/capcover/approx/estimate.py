"""How long a sum over all pairs of points will still take."""

from time import monotonic

from capcover.progress import Progress


class Estimate:
    """Call it after each row i, which has i + 1 terms. It reports once a second."""

    def __init__(self, progress: Progress, step: str, rows: int) -> None:
        self._progress, self._step, self._terms = progress, step, rows * (rows + 1)
        self._start = self._last = monotonic()

    def __call__(self, row: int) -> None:
        if (now := monotonic()) - self._last < 1:
            return
        self._last, done = now, (row + 1) * (row + 2) / self._terms
        left = (now - self._start) * (1 - done) / done
        size, unit = (3600, "h") if left > 7200 else (60, "min") if left > 120 else (1, "s")
        self._progress(f"{self._step}: {done:.0%}, about {left / size:.0f} {unit} left")
