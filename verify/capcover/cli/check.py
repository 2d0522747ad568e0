"""capcover check"""

import json
from functools import partial

import click

from capcover import limits
from capcover.api.check import CheckResult, check, independent_memory, require_enclosure
from capcover.batch import Job, Runner
from capcover.batch.run import Plan, run_batch
from capcover.certificates.document import Certificate
from capcover.certificates.files import CertificateFile
from capcover.certificates.selection import Selection
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import parse_degrees, quiet_option, verbose_option
from capcover.errors import CapcoverError
from capcover.words.check import Checked, on_trust

CONDITIONAL = "its verdict is conditional, and --strict accepts no assumption"


@click.command(short_help="Replay certificates, and accept only what is confirmed.")
@click.argument("paths", nargs=-1, required=True, metavar="CERTIFICATE... [FILE]")
@click.option("--quick", is_flag=True, help="Only check the hash and the final inequalities.")
@click.option(
    "--independent",
    is_flag=True,
    help="For enclosures: use a second checker, which shares no arithmetic with the prover.",
)
@click.option(
    "--strict",
    is_flag=True,
    help="Also fail for a conditional certificate, and for an input that has none.",
)
@click.option(
    "--degree", metavar="T[-T][,...]", help="Check just these degrees; each must be there."
)
@click.option("--json", "as_json", is_flag=True, help="Print an array, with one result for each.")
@verbose_option
@quiet_option
@batch_options
def command(
    paths: tuple[str, ...],
    quick: bool,
    independent: bool,
    strict: bool,
    degree: str | None,
    as_json: bool,
    verbose: bool,
    quiet: bool,
    runner: Runner,
) -> None:
    """Replay the proof of each CERTIFICATE, and accept it if that implies every claim.

    A CERTIFICATE is a .json file, or a folder or archive of them. FILE is its input, or a folder
    or archive with the inputs. Without FILE, each is sought beside its certificate, then in the
    catalogue. Exit status: 0 accepted, 1 rejected, 2 bad input.
    """
    if quick and independent:
        raise click.UsageError("give either --quick or --independent")
    method = "quick" if quick else "independent" if independent else "replay"
    results: dict[CertificateFile, Checked] = {}
    unread: set[CertificateFile] = set()

    def plan(file: CertificateFile) -> Plan[CheckResult]:
        display(f"{file.name}: reading")
        unread.add(file)
        certificate = file.load()
        unread.remove(file)
        if independent:
            require_enclosure(certificate, file.name)
        data = selection.input_of(certificate, file)

        def finish(result: CheckResult) -> int:
            results[file] = checked = Checked(
                file.name,
                "accepted" if result else "rejected",
                method,
                result.reasons,
                result.trusted,
                certificate.verdict if result else None,
                certificate.statement if result else None,
                data.origin.name,
                data.origin.reading,
            )
            if not as_json:
                display.echo(checked.text(details))
            return 0 if result else 1

        if strict and certificate.verdict == "conditional":
            return finish(CheckResult((CONDITIONAL,)))
        refined = selection.refined_of(certificate, file, data)
        run = partial(
            check, certificate, data, quick=quick, independent=independent, refined=refined
        )
        return Job(file.name, run, _memory(certificate, method)), finish

    def note_error(file: CertificateFile, error: CapcoverError) -> None:
        results[file] = Checked(file.name, "error", method, (str(error),))

    with Display(quiet, "listing the certificates") as display:
        selection = Selection(paths, None if degree is None else parse_degrees(degree))
        details = verbose or len(selection.files) == 1
        status = run_batch(selection.files, plan, runner, display, note_error)
        ordered = [results[file] for file in selection.files]
        if as_json:
            display.echo(json.dumps([each.to_dict() for each in ordered], indent=2), data=True)
        elif not details:
            for line in on_trust(method, (name for each in ordered for name in each.trusted)):
                display.echo(line)
        # A certificate that could not be read may be that of an input that seems to have none.
        if _name_left_out(selection, display, bool(unread)) and strict:
            display.echo("With --strict, nothing may be left unchecked.", err=True)
            status = max(status, 1)
    raise SystemExit(status)


def _name_left_out(selection: Selection, display: Display, unread: bool) -> bool:
    lack = "it has no certificate" + " that could be read" * unread
    lines = [f"{source.name}: {lack}" for source in selection.uncertified()]
    lines += [
        f"{file.name}: not checked, since it lies among the inputs and was not named"
        for file in selection.passed_over
    ]
    for line in lines:
        display.echo(line, err=True)
    return bool(lines)


def _memory(certificate: Certificate, method: str) -> int:
    """About the peak bytes of a check."""
    degree = certificate.degree or 1
    if method == "quick":
        return 0
    if method == "independent":
        return independent_memory(degree)
    if certificate.kind == "enclosure":
        return limits.certify_memory(degree, certificate.to_dict()["options"]["engine"])
    orbits = (certificate.to_dict().get("symmetry") or {}).get("orbits")
    width = 3 * (sum(orbits.values()) if orbits else certificate.points)
    return limits.dense_memory(min((degree + 1) ** 2, width), width)
