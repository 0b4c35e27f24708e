"""The Python that repeats the screen."""

from wagerigidity.components.distributions.state import View, settings_of
from wagerigidity.components.ui.take_away import Variable, call
from wagerigidity.estimation.wages.settings import Settings


def snippet(view: View) -> str:
    year = [view.year] if view.year else []
    lines = [
        "import wagerigidity as wr\n",
        *_fitting(view),
        "shown = " + call("result.evaluate", *year, **view.changes),
        "print(result.summary())",
        "print(shown.table())",
    ]
    return "\n".join(lines)


def _fitting(view: View) -> list[str]:
    group = "" if view.group is None else f".groups[{view.group!r}]"
    if view.upload and view.fit.is_saved:
        return [f"result = {call('wr.load', view.upload.as_argument)}{group}"]

    usual = vars(Settings())
    given = {name: value for name, value in vars(settings_of(view.request)).items() if value != usual[name]}
    if view.request["country"]:
        given["country"] = view.request["country"]
    if view.upload:
        data = call("wr.read", view.upload.as_argument, **view.upload.options)
    else:
        data = call("wr.load_example", view.request["data"])
    return [f"data = {data}{group}", "result = " + call("wr.fit", Variable("data"), **given)]
