"""Reading a plain table of numbers, such as a function's values."""

import numpy as np
from numpy.typing import NDArray

from capcover.errors import InputError
from capcover.formats.decode.contents import Readable, read_contents


def read_numbers(source: Readable, *, variable: str | None = None) -> NDArray[np.float64]:
    """The one table of finite real numbers that `source` holds, as 2-D doubles.

    Headers and comments are skipped, and nothing else is inferred. A vector without a second
    dimension becomes a column. Scalars beside the table are ignored.
    """
    contents = read_contents(source)
    tables = [each for each in contents.variables if each.kind == "numbers" and each.load]
    if variable is not None:
        tables = [each for each in tables if each.name == variable]
    tables = [each for each in tables if each.length > 1] or tables
    if len(tables) != 1 or tables[0].load is None:
        raise InputError(
            f"{contents.name}: one table of real numbers is needed, "
            f"and the file holds {contents.inventory()}"
        )
    return np.ascontiguousarray(tables[0].load().cells["approx"][:, :, 0])
