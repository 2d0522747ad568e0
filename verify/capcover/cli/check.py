"""capcover check"""

import click

from capcover.api.check import method_of
from capcover.api.verbs.check import Check
from capcover.batch import Runner
from capcover.batch.driver import BatchOptions, run_batch
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import parse_degrees, quiet_option, verbose_option
from capcover.finding.paths import Selection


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
    help="Also fail if a certificate is conditional, if an input has no certificate, or if "
    "--independent cannot confirm a claim that is called proved.",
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
    or archive with the inputs. Without FILE, an input is looked for beside its certificate, then
    in the catalogue and the library. Exit status: 0 accepted, 1 rejected, 2 bad input.
    """
    if quick + independent + upgrade > 1:
        raise click.UsageError("give only one of --quick, --independent and --upgrade")
    if upgrade != (output is not None):
        raise click.UsageError("--upgrade and -o need each other")
    if output is not None and output.lower().endswith(".json"):
        raise click.UsageError("-o names a folder, in which each certificate keeps its name")
    options = BatchOptions(output, verbose=verbose, as_json=as_json, runner=runner)
    with Display(quiet, "listing the certificates") as display:
        selection = Selection(paths, None if degree is None else parse_degrees(degree))
        verb = Check(selection, options, display, method_of(quick, independent, upgrade), strict)
        raise SystemExit(run_batch(verb))
