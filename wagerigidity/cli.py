"""The command line."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from wagerigidity.commands import Parser
from wagerigidity.commands.abbreviations import spelt_out
from wagerigidity.estimation.common import InputError
from wagerigidity.installation import VERSION
from wagerigidity.reporting.remedies import on_command_line

COMMANDS = {
    "serve": "start the dashboard",
    "fit": "estimate rigidity from a panel, a histogram or a moments file",
    "moments": "reduce panels to a moments file with no individual rows",
    "simulate": "write a simulated panel as CSV",
    "study": "fit many datasets in parallel, and write the table of countries",
    "countries": "published rigidity against institutions, and its consequences",
    "macro": "Sbordone's model of wage and price dynamics",
    "spells": "how often wages change in a quarterly or monthly panel, and by how much",
}
"""Each is a module of `commands`."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gives one message on standard error and the exit status 2."""
    arguments = spelt_out(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        args = _parser(arguments).parse_args(arguments)
        if argv is None:
            # What is imported lasts as long as this process, so the collector need not go through it, even at exit.
            gc.freeze()
        args.run(args)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except InputError as problem:
        print(f"wagerigidity: {on_command_line(problem)}", file=sys.stderr)
        return 2
    except OSError as problem:
        print(f"wagerigidity: {problem}. Check the path and its permissions.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _parser(arguments: Sequence[str]) -> Parser:
    """It knows the flags of the command that is named, and loads no other."""
    parser = Parser(prog="wagerigidity", description="Downward wage rigidity, corrected for measurement error.")
    parser.add_argument("--version", action="version", version=f"wagerigidity {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    named = next((argument for argument in arguments if not argument.startswith("-")), None)
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose)
        if name == named:
            module = import_module(f"wagerigidity.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser
