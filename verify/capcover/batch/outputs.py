"""Where a batch saves its results."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from capcover.errors import InputError
from capcover.formats.write.output import output_folder, require_writable
from capcover.wording import printable

KEPT = "kept from an earlier run, not replayed"


class Outputs:
    """What -o names: nothing, one file, or a folder. A run resumes only from a folder."""

    def __init__(self, output: str | None, many: bool, inputs: Iterable[Path]) -> None:
        self.folder, self.inputs = output_folder(output, many), set(inputs)
        self._file = None if output is None else Path(output)
        self._reserved: set[Path] = set()

    def reserve(self, name: str | Path) -> Path | None:
        """Reserve the file for one result, or return None if nothing is to be saved.

        `name` is used only if the output is a folder. No two results can have the same file.
        """
        target = self._file if self.folder is None else self.folder / name
        if target is not None:
            require_writable(target, self.inputs)
            if target in self._reserved:
                raise InputError(
                    f"{printable(str(target))}: two inputs give this name, and both would be "
                    "written here"
                )
            self._reserved.add(target)
        return target


class Stems:
    """Gives each output a unique name, even on a file system that ignores case: a, A~2."""

    def __init__(self) -> None:
        self._seen: Counter[str] = Counter()

    def new(self, stem: str) -> str:
        self._seen[stem.casefold()] += 1
        repeat = self._seen[stem.casefold()]
        return stem if repeat == 1 else f"{stem}~{repeat}"
