"""The commands of the command line, a module for each model."""

import argparse
import json
from typing import NoReturn, TypeAlias

from wagerigidity.estimation.common import InputError


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


def print_json(content: object) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def numbers(text: str) -> list[float]:
    """An argument that lists numbers with commas between them."""
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not numbers separated by commas") from None


def assignments(texts: list[str] | None, flag: str) -> dict[str, str]:
    """Repeated NAME=VALUE arguments."""
    values = {}
    for text in texts or []:
        if "=" not in text:
            raise InputError(f"Write {flag} as NAME=VALUE, not {text!r}.")
        name, value = text.split("=", maxsplit=1)
        values[name.strip().replace("-", "_")] = value
    return values


def locks(texts: list[str] | None) -> dict[str, float]:
    typed = assignments(texts, "--lock")
    try:
        return {name: float(value) for name, value in typed.items()}
    except ValueError as problem:
        raise InputError(f"A lock needs a number after its = sign ({problem}).") from None
