"""capcover explain"""

import sys

import click

from capcover.api.explain import Rejected, explain
from capcover.cli.display import Display
from capcover.cli.options import quiet_option
from capcover.cli.streams import columns, say
from capcover.formats.write.output import chosen_format, write_atomically
from capcover.wording import printable
from capcover.words.explanation import blocks

_SUFFIXES = {".txt": "text", ".md": "markdown", ".tex": "latex"}
_CHECKING = {
    "replayed": "replayed",
    "quick": "not replayed",
    "without_input": "not replayed, since its input was not found",
}
WIDTH = 100


@click.command(short_help="Write a certificate as a theorem with its proof, for a paper.")
@click.argument("path", metavar="CERTIFICATE")
@click.argument("file", required=False)
@click.option("-o", "--output", metavar="FILE", help="Write to a file: .tex, .md or .txt.")
@click.option(
    "--format",
    "form",
    type=click.Choice(list(_SUFFIXES.values())),
    help="[default: by the suffix of -o, else text]",
)
@click.option("--fragment", is_flag=True, help="For LaTeX: no preamble, for use with \\input.")
@click.option("--quick", is_flag=True, help="Do not replay the proof. The text says so.")
@quiet_option
def command(
    path: str,
    file: str | None,
    output: str | None,
    form: str | None,
    fragment: bool,
    quick: bool,
    quiet: bool,
) -> None:
    """Replay CERTIFICATE, and write its result as a theorem with a short proof.

    FILE is its input. Without it, the input is looked for as by `capcover check`. If it is not
    found, the text says that nothing was replayed. A certificate that fails its check is refused.

    Exit status: 0 done, 1 refused or the certificate proves nothing, 2 bad input.
    """
    form = chosen_format(output, form, _SUFFIXES)
    if fragment and form != "latex":
        raise click.UsageError("--fragment is for LaTeX")
    with Display(quiet) as display:
        found = explain(path, file, quick, output, display)
    if isinstance(found, Rejected):
        say("\n  ".join(map(printable, [f"{found.name}: REJECTED", *found.reasons])), err=True)
        raise SystemExit(1)

    if form == "latex":
        written = blocks.as_latex(found.text, fragment)
    elif form == "markdown":
        written = blocks.as_markdown(found.text)
    else:
        terminal = columns(sys.stdout) if output is None else None
        written = blocks.as_text(found.text, min(terminal or WIDTH, WIDTH))
    if output is None:
        click.echo(written, nl=False)
    else:
        write_atomically(output, written, found.inputs)
        how = _CHECKING[found.checking]
        status = {"proved": how, "conditional": f"CONDITIONAL, {how}", "not_proved": "NOT PROVED"}
        say(f"wrote {printable(output)} ({status[found.verdict]})", err=True)
    raise SystemExit(int(found.verdict == "not_proved"))
