"""The command line."""

import os
import sys
from collections.abc import Sequence

from wagerigidity import __version__
from wagerigidity.commands import Parser, countries, fit, macro, moments, serve, simulate, spells, study
from wagerigidity.commands.abbreviations import spelt_out
from wagerigidity.estimation.common import WageRigidityError


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gives one message on standard error and the exit status 2."""
    parser = Parser(prog="wagerigidity", description="Downward wage rigidity, corrected for measurement error.")
    parser.add_argument("--version", action="version", version=f"wagerigidity {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for module in (serve, fit, moments, simulate, study, countries, macro, spells):
        module.add_commands(commands)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        args = parser.parse_args(spelt_out(sys.argv[1:] if argv is None else argv))
        args.run(args)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except WageRigidityError as problem:
        print(f"wagerigidity: {problem}", file=sys.stderr)
        return 2
    except OSError as problem:
        print(f"wagerigidity: {problem}. Check the path and its permissions.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
