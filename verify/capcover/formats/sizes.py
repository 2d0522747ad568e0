"""How large an input may be. Degree 200 has 40401 points, and takes about 4 MB of text."""

from capcover.errors import InputError

MAX_POINTS = 401**2
MAX_LARGE_POINTS = 600_000
"""Of a large design of the library, which only `export` and `formal` read."""
MAX_NUMBERS = 8 * MAX_POINTS
"""In one table or array."""
MAX_COLUMNS = 24
"""Of a table of points or rectangles, or its rows if it is transposed."""
MAX_BYTES = 64 * 2**20
"""Of one file or archive member, before and after decompression."""
MAX_ARCHIVE_BYTES = 2**30
"""Of all the members of an archive, after decompression."""
MAX_MEMBERS = 10_000
"""Of a folder or an archive."""
MAX_NESTING = 32
"""Of structs and cells in a MATLAB file."""
MAX_DIGITS = 100
"""Before the decimal point."""
MAX_PLACES = 1100
"""After the decimal point. The smallest double has 1074."""
MAX_TOKEN = 1250
"""Characters of one number."""
MAX_ANGLE = 10**6
_OF_LARGE_DESIGNS = "; for a larger design of the library, run `capcover formal --degree T`"


def require_bytes(size: int, name: str, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise InputError(f"{name}: larger than the limit of {limit >> 20} MiB (uncompressed)")


def require_files(count: int, name: str, limit: int = MAX_MEMBERS) -> None:
    if count > limit:
        raise InputError(f"{name}: holds more than the limit of {limit} files")


def require_numbers(count: int, name: str) -> None:
    if count > MAX_NUMBERS:
        raise InputError(f"{name}: more than the limit of {MAX_NUMBERS} numbers{_OF_LARGE_DESIGNS}")


def require_points(count: int, name: str, limit: int = MAX_POINTS) -> None:
    if count > limit:
        advice = _OF_LARGE_DESIGNS if count <= MAX_LARGE_POINTS else ""
        raise InputError(f"{name}: {count} points, more than the limit of {limit}{advice}")
