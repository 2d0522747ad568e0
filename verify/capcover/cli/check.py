"""capcover check"""

import json
from functools import partial

import click

from capcover.api.check import Examined, Method, examine, memory_needed, require_method
from capcover.batch import Job, Runner
from capcover.batch.driver import Plan, run_batch
from capcover.certificates.files import CertificateFile
from capcover.certificates.paths import Selection
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import parse_degrees, quiet_option, verbose_option
from capcover.errors import CapcoverError
from capcover.formats.write.output import make_folder, output_folder
from capcover.words.check import Checked, on_trust


@click.command(short_help="Replay certificates, and accept only what is confirmed.")
@click.argument("paths", nargs=-1, required=True, metavar="CERTIFICATE... [FILE]")
@click.option("--quick", is_flag=True, help="Only check the hash and the final inequalities.")
@click.option(
    "--independent",
    is_flag=True,
    help="Use a second checker, which shares no arithmetic with the prover.",
)
@click.option(
    "--strict",
    is_flag=True,
    help="Also fail for a conditional certificate, for an input that has none, and for a claim "
    "that is called proved and that --independent leaves unconfirmed.",
)
@click.option(
    "--upgrade", is_flag=True, help="Write each accepted certificate in the newest format, into -o."
)
@click.option("-o", "--output", metavar="FOLDER", help="The folder for --upgrade.")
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
    upgrade: bool,
    output: str | None,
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
    method = _method(quick, independent, upgrade, output)
    results: dict[CertificateFile, Checked] = {}
    unread: set[CertificateFile] = set()

    def plan(file: CertificateFile) -> Plan[Examined]:
        display(f"{file.name}: reading")
        unread.add(file)
        certificate = file.load()
        unread.remove(file)
        try:
            data = selection.input_of(certificate, file)  # so that it is not named as uncertified
        finally:  # this refusal matters more than a missing input
            require_method(certificate, method, file.name)
        refined = selection.refined_of(certificate, file, data)
        target = None if folder is None else selection.new_place(file, folder)

        def finish(examined: Examined) -> int:
            result, newest = examined
            if target is not None and newest is not None:
                make_folder(target.parent)
                newest.save(target)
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
                display.echo(checked.text(details, data.origin.options, target))
            return 0 if result else 1

        run = partial(examine, certificate, data, refined, method, strict)
        return Job(file.name, run, memory_needed(certificate, method)), finish

    def note_error(file: CertificateFile, error: CapcoverError) -> None:
        results[file] = Checked(file.name, "error", method, (str(error),))

    with Display(quiet, "listing the certificates") as display:
        selection = Selection(paths, None if degree is None else parse_degrees(degree))
        folder = output_folder(output, many=True)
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


def _method(quick: bool, independent: bool, upgrade: bool, output: str | None) -> Method:
    if quick + independent + upgrade > 1:
        raise click.UsageError("give only one of --quick, --independent and --upgrade")
    if upgrade != (output is not None):
        raise click.UsageError("--upgrade and -o need each other")
    if output is not None and output.lower().endswith(".json"):
        raise click.UsageError("-o names a folder, in which each certificate keeps its name")
    if upgrade:
        return "upgrade"
    return "quick" if quick else "independent" if independent else "replay"


def _name_left_out(selection: Selection, display: Display, unread: bool) -> bool:
    lack = "it has no certificate that could be read" if unread else "it has no certificate"
    lines = [f"{source.name}: {lack}" for source in selection.uncertified()]
    lines += [
        f"{file.name}: not checked, since it lies among the inputs and was not named"
        for file in selection.passed_over
    ]
    for line in lines:
        display.echo(line, err=True)
    return bool(lines)
