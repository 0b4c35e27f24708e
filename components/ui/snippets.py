"""The Python that repeats what a page shows."""

from typing import Any


def call(function: str, *values: Any, **named: Any) -> str:
    """Python that calls a function."""
    arguments = [repr(value) for value in values]
    arguments += [f"{name}={value!r}" for name, value in named.items()]
    return f"{function}({', '.join(arguments)})"


class Variable(str):
    """An argument to `call` that is a variable's name, not text."""

    def __repr__(self) -> str:
        return str(self)
