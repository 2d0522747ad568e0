"""The command line. Each command's module is imported only when it is used, for a quick start."""

import atexit
import copy
import gc
import importlib
import os
import sys
from typing import Any, NoReturn

import click

from capcover.cli.display import Display
from capcover.cli.streams import prepare_streams, say
from capcover.errors import CapcoverError, InputError
from capcover.wording import quoted

GROUPS = {
    "Prove, and check proofs": ("certify", "prove", "wce", "formal", "check"),
    "Get rules and enclosures": ("export", "search", "enclose", "library"),
    "Look at files, and use them": ("inspect", "plot", "convert", "fit"),
    "Write it up": ("explain", "table", "report"),
}
COMMANDS = tuple(name for names in GROUPS.values() for name in names)


def _command(name: str) -> click.Command:
    command: click.Command = importlib.import_module(f"capcover.cli.{name}").command
    return command


def _warn_of_repeated_options(
    command: click.Command, args: list[str], context: click.Context
) -> None:
    """Warn of an option that is given two values. click silently keeps the last."""
    single = [
        copy.copy(each)
        for each in command.params
        if isinstance(each, click.Option) and not (each.is_flag or each.multiple)
    ]
    names = {option.name for option in single}
    for option in single:
        option.multiple = True
    others = [each for each in command.params if each.name not in names]
    collector = click.Command(command.name, params=[*single, *others])
    lenient = click.Context(collector, context, resilient_parsing=True)  # click reports the rest
    values, _, _ = collector.make_parser(lenient).parse_args(list(args))
    for option in single:
        given = values.get(str(option.name))
        if isinstance(given, list) and len(set(map(str, given))) > 1:
            flag, last = max(option.opts, key=len), quoted(str(given[-1]))
            say(f"{flag} is given more than once, and only the last counts: {last}", err=True)


def _stop_for(error: OSError) -> NoReturn:
    """Exit with status 2, even if the output and the messages go to a full disk."""
    cause = error.strerror if error.strerror and error.filename is None else error
    try:
        say(f"error: {cause}", err=True)
        sys.stdout.flush()
    except OSError:  # it would fail again at exit, and change the status
        os._exit(2)
    raise SystemExit(2)


class _Commands(click.Group):
    """Finds the command NAME as `capcover.cli.NAME.command`, and turns errors into exit codes."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        prepare_streams()  # before the arguments are parsed, since that prints the help
        atexit.register(gc.freeze)  # an ending process need not search NumPy and SciPy for garbage
        try:
            return super().main(*args, **kwargs)
        except OSError as error:  # in printing the help, or a message
            _stop_for(error)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command is not None and not ctx.resilient_parsing:
            _warn_of_repeated_options(command, rest, ctx)
        return name, command, rest

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for title, names in GROUPS.items():
            rows = [(name.ljust(width), _command(name).short_help or "") for name in names]
            with formatter.section(title):
                formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except InputError as error:
            message, status = f"error: {error}", 2
        except CapcoverError as error:
            message, status = f"not proved: {error}", 1
        except MemoryError:
            message, status = "error: out of memory", 2
        except BrokenPipeError:
            os._exit(141)  # as if by SIGPIPE, and with no second failure in flushing
        except OSError as error:
            _stop_for(error)
        except KeyboardInterrupt:
            message, status = "interrupted; finished outputs are kept", 130
        say(message, err=True)
        ctx.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="capcover")
@click.pass_context
def main(context: click.Context) -> None:
    """Computer-assisted proofs for spherical designs.

    Exit status: 0 proved or done, 1 not proved, 2 bad input.
    """
    step = f"{context.invoked_subcommand}: working"  # for whatever has no display of its own
    context.obj = context.with_resource(Display(step=step, plain=True))
