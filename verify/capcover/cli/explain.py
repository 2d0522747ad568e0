"""capcover explain"""

import sys
from pathlib import Path

import click

from capcover.api.check import check
from capcover.certificates.document import Certificate
from capcover.certificates.files import CertificateFile, certificate_files
from capcover.certificates.inputs import Data, Inputs
from capcover.certificates.refined import find_refined
from capcover.cli.display import Display
from capcover.cli.options import quiet_option
from capcover.cli.streams import columns, say
from capcover.errors import InputError
from capcover.formats.write.output import require_suffix, require_writable, write_atomically
from capcover.report.records import Record
from capcover.wording import printable
from capcover.words.explanation import blocks
from capcover.words.explanation.whole import Checking, explanation

_SUFFIXES = {".txt": "text", ".md": "markdown", ".tex": "latex"}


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

    FILE is its input, which is otherwise sought as `capcover check` seeks it. If it is not found,
    the text says that nothing was replayed. A certificate that fails its check is refused.

    Exit status: 0 done, 1 refused or the certificate proves nothing, 2 bad input.
    """
    paths = [path] if file is None else [path, file]
    if "" in paths:
        raise InputError("an empty file name was given")
    source, *others = certificate_files(Path(path))
    if others:
        raise InputError(f"{printable(path)}: holds {len(others) + 1} certificates; name one")
    form = _format(output, form)
    if fragment and form != "latex":
        raise click.UsageError("--fragment is for LaTeX")

    with Display(quiet, f"{source.name}: reading") as display:
        record, finder = Record.load(source), Inputs()
        certificate = Certificate(record.document)
        data = _input(finder, certificate, source, file)
        is_claim = certificate.verdict != "not_proved"
        refined = find_refined(certificate, source, data) if data and is_claim else None
        places = [*filter(None, [file or finder.beside(certificate, source)])]
        inputs = [source.path, *(s.path for p in places for s in finder.listing(p) if s.path)]
        inputs += [Path(each.origin.name) for each in (data, refined) if each]
        if output is not None:
            require_writable(output, inputs)
        reasons = record.faults
        if data and not reasons and (is_claim or data.sha256 != certificate.sha256):
            result = check(certificate, data, quick=quick, refined=refined, progress=display)
            reasons = list(result.reasons)
    if reasons:
        say("\n  ".join(map(printable, [f"{source.name}: REJECTED", *reasons])), err=True)
        raise SystemExit(1)

    checking: Checking = "without_input" if data is None else "quick" if quick else "replayed"
    text = explanation(record.document, checking, paths)
    if form == "latex":
        written = blocks.as_latex(text, fragment)
    elif form == "markdown":
        written = blocks.as_markdown(text)
    else:
        written = blocks.as_text(text, min((output is None and columns(sys.stdout)) or 100, 100))
    if output is None:
        click.echo(written, nl=False)
    else:
        write_atomically(output, written, inputs)
        how = checking.replace("quick", "not replayed")
        how = "not replayed, since its input was not found" if data is None else how
        verdict = {"proved": how, "conditional": f"CONDITIONAL, {how}"}
        say(f"wrote {printable(output)} ({verdict.get(certificate.verdict, 'NOT PROVED')})", True)
    raise SystemExit(0 if is_claim else 1)


def _format(output: str | None, form: str | None) -> str:
    promised = None if output is None else _SUFFIXES.get(require_suffix(output, _SUFFIXES))
    if form and promised not in (None, form):
        raise InputError(f"{printable(str(output))}: this is no name for --format {form}")
    return form or promised or "text"


def _input(
    finder: Inputs, certificate: Certificate, source: CertificateFile, file: str | None
) -> Data | None:
    """None if it was not named, and is neither beside the certificate nor in the catalogue."""
    try:
        return finder.find(certificate, source, file)
    except InputError:
        if file is None and finder.beside(certificate, source) is None:
            return None
        raise
