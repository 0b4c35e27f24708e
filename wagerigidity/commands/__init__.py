"""The commands, a module each, with `add_arguments` and `run`. A module is loaded only for its own command."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

from wagerigidity.estimation.common import InputError
from wagerigidity.verbs.options.option import Option, Takes


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_options(parser: argparse.ArgumentParser, title: str, options: Iterable[Option]) -> None:
    group = parser.add_argument_group(title)
    for option in options:
        how: dict[str, Any] = {"metavar": option.placeholder, "type": option.read, "choices": option.choices}
        if option.takes is Takes.NOTHING:
            how = {"action": "store_true"}
        elif option.takes is Takes.TWO:
            how["nargs"] = 2
        elif option.takes is Takes.SEVERAL:
            how["action"] = "append"
        group.add_argument(flag(option.name), help=option.help, default=option.default, **how)


def check_files(outputs: Iterable[str | None], inputs: Iterable[str | Path | None]) -> None:
    taken = {Path(path).resolve(): "one of the inputs" for path in inputs if path}
    for output in map(Path, filter(None, outputs)):
        if output.resolve() in taken:
            raise InputError(f"The output would overwrite {taken[output.resolve()]}. Choose another name for it.")
        if output.is_dir() or not output.absolute().parent.is_dir():
            raise InputError(f"Cannot write to {output}. Name a file in a folder that exists.")
        taken[output.resolve()] = "another output"
