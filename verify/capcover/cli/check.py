"""capcover check"""

from functools import partial
from pathlib import Path

import click

from capcover import limits
from capcover.api.check import CheckResult, check
from capcover.batch import Job, Runner
from capcover.certificates.document import Certificate
from capcover.certificates.files import CertificateFile, certificate_files
from capcover.certificates.inputs import Inputs
from capcover.cli.batch import Plan, batch_options, run_batch
from capcover.cli.display import Display
from capcover.cli.options import parse_degrees, quiet_option
from capcover.errors import InputError
from capcover.model import Origin
from capcover.wording import printable


@click.command(short_help="Replay certificates, and accept only what is confirmed.")
@click.argument("paths", nargs=-1, required=True, metavar="CERTIFICATE... [FILE]")
@click.option("--quick", is_flag=True, help="Only check the hash and the final inequalities.")
@click.option(
    "--degree", metavar="T[-T][,...]", help="Check just these degrees; each must be there."
)
@quiet_option
@batch_options
def command(
    paths: tuple[str, ...], quick: bool, degree: str | None, quiet: bool, runner: Runner
) -> None:
    """Replay the proof of each CERTIFICATE, and accept it if that implies every claim.

    A CERTIFICATE is a .json file, or a folder or archive of them. FILE is its input, or a folder
    or archive with the inputs. Without FILE, each is sought beside its certificate, then in the
    catalogue.
    Exit status: 0 accepted, 1 rejected, 2 bad input.
    """
    names, data = list(paths), None
    if len(names) > 1 and not names[-1].lower().endswith((".json", ".json.gz")):
        data = names.pop()
    certificates = [path for name in names for path in certificate_files(Path(name))]
    wanted = None if degree is None else set(parse_degrees(degree))

    inputs = Inputs()

    def plan(file: CertificateFile) -> Plan[CheckResult]:
        certificate, name = file.load(), file.name
        given = inputs.find(certificate, file, data)
        origin = given.origin

        def finish(result: CheckResult) -> int:
            display.echo("\n  ".join(map(printable, _report(name, certificate, origin, result))))
            return 0 if result else 1

        memory = 0 if quick else _memory(certificate)
        return Job(name, partial(check, certificate, given, quick=quick), memory), finish

    if wanted is not None:
        degrees = {file: file.load().degree for file in certificates}
        if missing := sorted(wanted - set(degrees.values())):
            raise InputError(f"no certificate of degree {missing[0]} is among those named")
        certificates = [file for file in certificates if degrees[file] in wanted]
    with Display(quiet) as display:
        raise SystemExit(run_batch(certificates, plan, runner, display))


def _report(name: str, certificate: Certificate, origin: Origin, result: CheckResult) -> list[str]:
    if not result:
        return [f"{name}: REJECTED", *result.reasons]
    how = "quick check, no replay" if result.trusted else "replayed"
    conditional = ", CONDITIONAL" if certificate.verdict == "conditional" else ""
    trusted = [f"Taken on trust: {', '.join(result.trusted)}."] if result.trusted else []
    reading = f"Input: {origin.name}, read as {origin.reading}"
    return [f"{name}: accepted ({how}{conditional})", certificate.statement, reading, *trusted]


def _memory(certificate: Certificate) -> int:
    """About the peak bytes of a replay."""
    degree = certificate.degree or 1
    if certificate.kind == "enclosure":
        return limits.certify_memory(degree, certificate.to_dict()["options"]["engine"])
    return limits.dense_memory((degree + 1) ** 2, 3 * certificate.points)
