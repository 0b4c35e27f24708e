"""What the command line and the pages call the library's arguments, so that each words a remedy in its own terms."""

from wagerigidity.estimation.common import ANY, Argument, Message

_FLAGS = {"columns": "--column", "locks": "--lock", "month_weights": "--income"}
"""Those that are not the argument's own name."""
_EXAMPLES = {
    "by": "COLUMN",
    "columns": "NAME",
    "country": "NAME",
    "inflation": "'2019: 2.5'",
    "locks": "VALUE",
    "years": "2015,2016",
}
DECIMAL_WORDS = {".": "point", ",": "comma"}

CONTROLS = {
    "by": "Compare groups by",
    "month_weights": "These are annual earnings",
    "sample_size": "Sample size, for shares",
    "sheet": "Sheet",
    "span": "Changes are over",
    "trim": "Trim log changes at",
    "where": "Only rows where",
    "with_bundled": "Fill my files' gaps with the bundled series",
}
"""The labels of the controls that a remedy's own words would not lead to."""


def on_command_line(said: Message) -> str:
    return said.worded(as_flag)


def on_page(said: Message) -> str:
    return said.worded(lambda argument: f"under “{CONTROLS[argument.name]}”" if argument.name in CONTROLS else "")


def in_manifest(said: Message) -> str:
    """A study's columns are named for the flags."""
    return said.worded(lambda argument: f"in the manifest's column {_flag(argument).removeprefix('--')}")


def as_flag(argument: Argument) -> str:
    if argument.name == "drop_codes" and isinstance(argument.value, tuple):
        return f"--codes={','.join(map(str, argument.value))}"
    typed = _typed(argument)
    if argument.key:
        typed = f"{argument.key}={typed}"
    if argument.name in ("columns", "where") and any(character in typed for character in " !"):
        typed = repr(typed)
    return f"{_flag(argument)} {typed}".strip()


def _flag(argument: Argument) -> str:
    return _FLAGS.get(argument.name, f"--{argument.name.replace('_', '-')}")


def _typed(argument: Argument) -> str:
    value = argument.value
    if value == ANY:
        return _EXAMPLES.get(argument.name, "")
    if value is None or value is True:
        return ""
    if isinstance(value, tuple):
        return " ".join(f"{number:g}" for number in value)
    return DECIMAL_WORDS[str(value)] if argument.name == "decimal" else str(value)
