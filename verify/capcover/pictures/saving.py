"""Saving a matplotlib figure, with no date in it, so that the same data give the same bytes."""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from capcover.errors import InputError
from capcover.formats.write.output import write_atomically
from capcover.wording import printable

_UNDATED: dict[str, dict[str, None]] = {
    ".png": {"Software": None},
    ".pdf": {"CreationDate": None},
    ".svg": {"Date": None},
}


def require_image_name(path: Path) -> None:
    if path.suffix.lower() not in _UNDATED:
        raise InputError(
            f"{printable(str(path))}: a figure's name must end in {' or '.join(_UNDATED)}"
        )


def save(figure: Any, path: Path, dpi: int, inputs: Iterable[Path] = ()) -> None:
    require_image_name(path)
    suffix, image = path.suffix.lower(), io.BytesIO()
    figure.savefig(image, format=suffix[1:], dpi=dpi, metadata=_UNDATED[suffix])
    write_atomically(path, image.getvalue(), inputs)
