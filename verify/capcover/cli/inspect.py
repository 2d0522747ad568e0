"""capcover inspect: how a file is read, and what it seems to hold."""

import dataclasses
import json
from typing import Any

import click

from capcover.api.inspect import Inspection, inspect
from capcover.cli.display import Display
from capcover.cli.reading import reading_options, sets_in
from capcover.errors import InputError


@click.command("inspect", short_help="Show how a file is read, and what it seems to hold.")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON for each set.")
def command(files: tuple[str, ...], reading: dict[str, Any], as_json: bool) -> None:
    """Show how files are read and what they seem to hold, without proof.

    FILE is an enclosure or a point set, a folder, archive or file of several, or - for standard
    input.
    """
    status = 0
    with Display() as display:
        for source in sets_in(files, reading):
            display(f"{source.name}: reading")
            try:
                found = inspect(source, progress=display, **reading)
            except InputError as error:
                status = display.fail(error)
            else:
                found = dataclasses.replace(found, name=source.name)
                text = json.dumps(dataclasses.asdict(found)) if as_json else _summary(found)
                display.echo(text, data=as_json)
    click.get_current_context().exit(status)


def _summary(found: Inspection) -> str:
    rows = {"read as": found.reading, "N": str(found.points), "degree": _degree(found)}
    if found.damage:
        rows["damage"] = "; ".join(found.damage)
    if found.advice:
        rows["advice"] = " ".join(found.advice)
    if found.radius is not None:
        rows["radius"] = f"{found.radius:.6e}"
    if found.separation is not None:
        rows["separation"] = f"{found.separation:.6e}"
    if found.weights is not None:
        rows["weights"] = "from {:.6e} to {:.6e}".format(*found.weights)
    if found.resolution:
        rows["last digit"] = f"{found.resolution:.0e}"
    rows["sha256"] = found.sha256
    kind = "an enclosure" if found.kind == "enclosure" else "a point set"
    heading = f"{found.name}: {kind} (in floating point; nothing is proved)"
    return "\n".join([heading, *(f"  {key:<11} {value}" for key, value in rows.items())])


def _degree(found: Inspection) -> str:
    if found.defect is None:
        seems = "does not seem to be a design"
    elif found.gradual:
        seems = (
            f"unclear: the Weyl sums stay below {found.defect:.1e} up to degree "
            f"{found.apparent_degree}, but do not jump there as a rule's would"
        )
    else:
        seems = f"seems to be {found.apparent_degree}, with Weyl sums up to {found.defect:.1e}"
    made_for = found.intended_degree or 0
    if found.damage and found.degree is None and made_for > max(found.apparent_degree, 1):
        return f"{seems}; it seems to be made for degree {made_for}"
    if found.degree in (None, found.apparent_degree):
        return seems
    return f"{seems}; N is that of degree {found.degree}"
