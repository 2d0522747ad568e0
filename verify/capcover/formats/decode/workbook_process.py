"""The program that runs python-calamine. It reads a workbook, and prints its sheets as JSON lines.

calamine fills the whole rectangle around the cells of a sheet, and aborts the process if there is
no memory for it. One far-off cell or one damaged byte can ask for hundreds of gigabytes. So it runs
in this process, whose memory is limited, and which imports nothing of capcover.
"""

import io
import json
import sys
from contextlib import suppress

import python_calamine

MEMORY = 2**30
"""Bytes. The largest sheet that is allowed needs a third of this."""


def print_sheets(max_cells: int) -> None:
    """Print two lines for each sheet: its name and whether it is hidden, and then its cells.

    These are the number of its first column, and its rows as text, from row 1 on. The name comes
    before them so that it is known where a failure happened.
    """
    workbook = python_calamine.load_workbook(io.BytesIO(sys.stdin.buffer.read()))
    for about in workbook.sheets_metadata:
        if about.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        is_hidden = about.visible != python_calamine.SheetVisibleEnum.Visible
        print(json.dumps([about.name, is_hidden]), flush=True)
        sheet = workbook.get_sheet_by_name(about.name)
        empty_rows, empty_columns = sheet.start or (0, 0)
        if empty_rows + sheet.height * sheet.width > max_cells:
            raise MemoryError
        rows = [list(map(_spelled, row)) for row in sheet.to_python()]
        print(json.dumps([1 + empty_columns, [[]] * empty_rows + rows]))


def _spelled(cell: object) -> str:
    """A double becomes the shortest decimal that gives it, which is what was typed, if anything."""
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else " ".join(str(cell).split())


if __name__ == "__main__":
    with suppress(ImportError, OSError, ValueError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    print_sheets(int(sys.argv[1]))
