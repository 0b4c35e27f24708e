"""A flag may be cut short while no other begins alike. What release 9a50753 took must outlast the flags added since."""

from collections.abc import Sequence

_SHORTEST = {
    "fit": {
        "--help": "--h",
        "--robustness": "--r",
        "--forecast": "--f",
        "--unit": "--u",
        "--drop-codes": "--dr",
        "--trim": "--t",
    },
    "simulate": {
        "--help": "--h",
        "--first-year": "--f",
        "--seed": "--se",
        "--real": "--r",
        "--error-probability": "--error-p",
    },
    "macro": {"--start": "--s", "--end": "--e", "--funds-rate": "--f", "--with-bundled": "--w"},
    "spells": {
        "--example": "--e",
        "--regressors": "--r",
        "--selection-only": "--s",
        "--column": "--c",
        "--decimal": "--d",
    },
}
"""For each command, the flags whose abbreviations a later flag shares, and how short each could be."""


def spelt_out(arguments: Sequence[str]) -> list[str]:
    """The command line, with those abbreviations written in full."""
    shortest = _SHORTEST.get(arguments[0], {}) if arguments else {}
    written = list(arguments)
    for place, argument in enumerate(arguments):
        if argument == "--":
            # Only file names follow.
            break
        typed, equals, value = argument.partition("=")
        for flag, start in shortest.items():
            if typed.startswith(start) and flag.startswith(typed):
                written[place] = flag + equals + value
    return written
