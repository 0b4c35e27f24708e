"""How an option is declared, and read from its text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Any, Protocol

from wagerigidity.estimation.common import InputError


class Typed(Protocol):
    """The values of some options, as attributes."""

    def __getattr__(self, name: str) -> Any: ...


class Takes(Enum):
    NOTHING = auto()
    """It is a switch."""
    ONE = auto()
    TWO = auto()
    SEVERAL = auto()


@dataclass(frozen=True)
class Option:
    name: str
    placeholder: str | tuple[str, str] | None = None
    help: str | None = None
    _: KW_ONLY
    takes: Takes = Takes.ONE
    read: Callable[[str], Any] = str
    choices: Sequence[str] | None = None
    default: Any = None

    def from_cell(self, text: str) -> Any:
        """Several values are parted by semicolons."""
        if not text:
            return self.default
        if self.takes is Takes.NOTHING:
            return True
        if self.takes is Takes.ONE:
            return self._value(text)
        if self.takes is Takes.SEVERAL:
            return [self._value(part) for part in parted(text)]
        pair = re.split(r"[;,\s]+", text)
        if len(pair) != 2:
            raise InputError(f"The column {self.name} takes two values, not {text!r}.")
        return [self._value(part) for part in pair]

    def _value(self, text: str) -> Any:
        try:
            value = self.read(text)
        except ValueError:
            raise InputError(f"The column {self.name} cannot be {text!r}. Write it as {self.placeholder}.") from None
        if self.choices and value not in self.choices:
            raise InputError(f"The column {self.name} cannot be {text!r}. Choose from: {', '.join(self.choices)}.")
        return value


def switch(name: str, help: str) -> Option:
    return Option(name, help=help, takes=Takes.NOTHING, default=False)


def parted(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def numbers(text: str) -> list[float]:
    """With commas between them."""
    return [float(part) for part in text.split(",")]


def assignments(texts: list[str] | None, option: str) -> dict[str, str]:
    """Values of the form NAME=VALUE."""
    values = {}
    for text in texts or []:
        if "=" not in text:
            raise InputError(f"Write each {option} as NAME=VALUE, not {text!r}.")
        name, value = text.split("=", maxsplit=1)
        values[name.strip().replace("-", "_")] = value
    return values


def locks(texts: list[str] | None) -> dict[str, float]:
    typed = assignments(texts, "lock")
    try:
        return {name: float(value) for name, value in typed.items()}
    except ValueError as problem:
        raise InputError(f"A lock needs a number after its = sign ({problem}).") from None
