"""Errors, and messages whose remedy each interface words for itself. This imports nothing slow."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

ANY = "…"


class Argument(NamedTuple):
    """An argument of the library that would mend something, with its value where that is known."""

    name: str
    value: str | float | tuple[float, ...] | None = ANY
    key: str = ""
    """For an argument that is a mapping: the role or parameter."""

    def in_python(self) -> str:
        value = ANY if self.value == ANY else repr(self.value)
        return f"{self.name}={{{self.key!r}: {value}}}" if self.key else f"{self.name}={value}"


def column_for(role: str, name: str | None = ANY) -> Argument:
    """With None, the role is to be left empty."""
    return Argument("columns", name, key=role)


class Message:
    """Its `text` ends with what to do, in words that suit anyone. Its `remedy` has the arguments that do it."""

    text: str
    remedy: tuple[Argument, ...]

    def worded(self, name_of: Callable[[Argument], str]) -> str:
        """With the arguments as one interface calls them. It may have no name for some."""
        named = " or ".join(filter(None, map(name_of, self.remedy)))
        return f"{self.text.removesuffix('.')} ({named})." if named else self.text

    def __str__(self) -> str:
        return self.worded(Argument.in_python)


class WageRigidityError(Exception):
    """The root of everything this library raises on purpose."""


class InputError(Message, WageRigidityError, ValueError):
    """The data or a setting cannot be used. The message names the cause and the remedy."""

    def __init__(self, text: object = "", *remedy: Argument) -> None:
        super().__init__(text, *remedy)
        self.text = str(text)
        self.remedy = remedy


@contextmanager
def within_memory(remedy: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise InputError(f"There is not enough memory for these data. {remedy}") from None
