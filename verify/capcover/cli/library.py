"""capcover library"""

import math
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import click

from capcover import limits
from capcover.api.library import Builder, Outcome, Round
from capcover.batch import Job, Runner
from capcover.cli.batch import batch_options
from capcover.cli.display import Display
from capcover.cli.options import output_folder, parse_degrees, quiet_option
from capcover.cli.streams import say
from capcover.errors import CapcoverError, InputError
from capcover.formats.shipped.rules import DEGREES, EPSILONS, LEDGER
from capcover.formats.write.output import require_writable
from capcover.wording import counted, printable


@click.command(short_help="Build or improve the library of proved rules with few points.")
@click.option("-o", "--output", metavar="FOLDER", default="rules", show_default=True)
@click.option(
    "--degree",
    metavar="T[-T][,...]",
    default=f"{DEGREES[0]}-{DEGREES[-1]}",
    show_default=True,
    help="The degrees to work on.",
)
@click.option("--epsilon", type=click.Choice(EPSILONS), help="Work on just this kind of rule.")
@click.option(
    "--budget",
    default=3600.0,
    metavar="SECONDS",
    help="Begin no round after so much computing, in all jobs together.  [default: 3600]",
)
@quiet_option
@batch_options
def command(
    output: str, degree: str, epsilon: str | None, budget: float, quiet: bool, runner: Runner
) -> None:
    """Search for the rules that FOLDER lacks, and then for smaller ones, where that is likeliest.

    Each rule is saved with its certificate. A run may be stopped, and the next goes on from there.
    Exit status: 0 done, 1 a rule is still missing or a round failed, 2 bad input.
    """
    if not 0 < budget < math.inf:
        raise InputError(f"the budget must be a positive number of seconds, not {budget}")
    keys = [(e, t) for t in parse_degrees(degree) for e in ([epsilon] if epsilon else EPSILONS)]
    folder = output_folder(output, many=True) or Path()
    require_writable(folder / LEDGER)
    builder, running, failed = Builder(folder, keys), dict[str, Round](), list[Round]()
    spent, rounds, gains, status = 0.0, 0, 0, 0

    def upcoming() -> Round | None:
        busy = {(each.epsilon, each.degree) for each in (*running.values(), *failed)}
        return builder.next_round(busy) if spent < budget else None

    def jobs() -> Iterator[Job[Outcome]]:
        while (each := upcoming()) is not None:
            running[name := f"t = {each.degree}, ε = {each.epsilon}"] = each
            equations = (each.degree + 1) ** 2 // 2
            yield Job(name, each.run, limits.dense_memory(equations, equations))

    with Display(quiet) as display:
        while upcoming():  # a round that ends may open another
            with closing(runner.run(jobs(), display)) as finished:
                for job, outcome in finished:
                    done = running.pop(job.name)
                    if isinstance(outcome, CapcoverError):
                        failed.append(done)
                        status = max(status, display.fail(outcome))
                        continue
                    spent, rounds = spent + outcome.seconds, rounds + 1
                    if entry := builder.finish(done, outcome):
                        gains += 1
                        before = f", down from {done.ceiling}" if done.ceiling else ""
                        display.echo(f"{job.name}: {entry.size} points are proved{before}")
    missing = sum(builder.library.smallest(t, e) is None for e, t in keys)
    state = f"; {missing} of {len(keys)} are still missing, so run it again" if missing else ""
    say(
        f"{printable(output)}: {counted(gains, 'new rule')} from {counted(rounds, 'round')} "
        f"in {spent:.0f} s{state}"
    )
    raise SystemExit(max(status, bool(missing)))
