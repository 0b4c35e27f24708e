"""The Dash application: its frame, and which page each address shows."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from cachelib import SimpleCache
from dash import Dash, Input, Output, dcc, html, set_props
from flask import Flask
from flask_compress import Compress

from wagerigidity.components import glossary
from wagerigidity.components.countries import callbacks as countries_callbacks
from wagerigidity.components.countries import page as countries_page
from wagerigidity.components.distributions import callbacks as distributions_callbacks
from wagerigidity.components.distributions import page as distributions_page
from wagerigidity.components.learn import page as learn_page
from wagerigidity.components.macro import callbacks as macro_callbacks
from wagerigidity.components.macro import page as macro_page
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.components.spells import callbacks as spells_callbacks
from wagerigidity.components.spells import page as spells_page
from wagerigidity.components.ui.blocks import place, problem
from wagerigidity.components.ui.controls import Values
from wagerigidity.estimation.common import InputError
from wagerigidity.installation import ASSETS, VERSION
from wagerigidity.reporting.blocks import Block
from wagerigidity.reporting.remedies import on_page

TITLE = "Wage Rigidity Explorer"
_INDEX = """<!DOCTYPE html>
<html lang="en"><head>{%metas%}<title>{%title%}</title>{%css%}<link rel="icon" href="ICON"></head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body></html>"""
_UNUSED_SCRIPT = re.compile(
    r'<script src="[^"]*/(dash_table/async-|dcc/async-(mathjax|markdown|highlight|datepicker|upload))[^"]*"></script>'
)
"""4 MB that no page needs. Dash still fetches a component's script if one of them comes into use."""
_PLOTLY_SCRIPT = re.compile(r'<script (src="[^"]*/plotly/package_data/[^"]*")></script>')
_WITHOUT_WAITING = (
    "<script>window.Plotly = new Promise(resolve => (window.plotlyIsLoaded = resolve));</script>"
    r'<script async onload="plotlyIsLoaded(Plotly)" \1></script>'
)
"""The page is laid out while Plotly is still being parsed. Dash's graphs wait for whatever `window.Plotly` promises."""


class _Dashboard(Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        parts["scripts"] = _PLOTLY_SCRIPT.sub(_WITHOUT_WAITING, _UNUSED_SCRIPT.sub("", parts["scripts"]))
        return Dash.interpolate_index(self, **parts)


@dataclass(frozen=True)
class Page:
    title: str
    layout: Callable[[Workspace, Mapping[str, str]], Block]
    """Builds the page from the address's query."""
    register: Callable[[Dash, Workspace], None] = lambda app, workspace: None


PAGES = {
    "": Page("Distributions", distributions_page.layout, distributions_callbacks.register),
    "countries": Page("Countries", countries_page.layout, countries_callbacks.register),
    "dynamics": Page("Dynamics", macro_page.layout, macro_callbacks.register),
    "spells": Page("Wage spells", spells_page.layout, spells_callbacks.register),
    "learn": Page("Learn", learn_page.layout, learn_page.register),
    "glossary": Page("Glossary", glossary.layout),
}


def create_app(home: Path | None = None) -> Dash:
    """`home` is where uploads and cached results are kept."""
    app: Dash = _Dashboard(
        __name__,
        assets_folder=str(ASSETS),
        title=TITLE,
        update_title=None,
        suppress_callback_exceptions=True,
        eager_loading=True,
        # Every callback that fires as a page opens delays its first chart.
        prevent_initial_callbacks=True,
        on_error=_explain,
    )
    app.index_string = _INDEX.replace("ICON", app.get_asset_url("icon.svg"))
    workspace = Workspace(app.server, prefix=app.config.routes_pathname_prefix, home=home)
    app.server.extensions["workspace"] = workspace
    _compress_scripts(app.server)
    app.layout = _shell(app)

    # `assets/navigation.js` keeps the address in its store, so that pages change without reloading.
    app.clientside_callback(
        "() => { wagerigidity.watchCallbacks(); return wagerigidity.firstAddress(); }",
        Output("address", "data"),
        Input("page", "id"),
        prevent_initial_call=False,
    )
    app.clientside_callback(
        "() => window.innerWidth < 700", Output("narrow", "data"), Input("address", "data"), prevent_initial_call=False
    )
    app.clientside_callback("() => { wagerigidity.pageIsDrawn(); }", Input("page", "children"))

    @app.callback(Output("page", "children"), Input("address", "data"))
    def show_page(address: Values) -> Block:
        path = app.strip_relative_path(address["path"]) or ""
        query = dict(parse_qsl(address["query"].lstrip("?")))
        if address["part"]:
            query["part"] = address["part"]
        try:
            if path not in PAGES:
                raise InputError("There is no such page. Choose one from the menu above.")
            content = PAGES[path].layout(workspace, query)
        except InputError as mistake:
            content = html.Div([html.H1("This address cannot be opened"), problem(on_page(mistake))], className="prose")
        # With a new key, nothing is carried over from a page that had the same controls.
        failure = html.Div(id="page-problem", className="problem", role="alert")
        return html.Div([failure, place(content)], key=str(address["visit"]))

    for page in PAGES.values():
        page.register(app, workspace)
    # Dash finishes setting up in its first request, and other requests that overlap with that one can fail.
    app.server.test_client().get(app.config.routes_pathname_prefix)
    return app


def _compress_scripts(server: Flask) -> None:
    """Each is compressed once, since they are large and never change."""
    server.config.update(
        COMPRESS_MIMETYPES=["application/javascript", "text/javascript"],
        COMPRESS_STREAMS=False,
        COMPRESS_CACHE_BACKEND=lambda: SimpleCache(default_timeout=0),
        COMPRESS_CACHE_KEY=lambda request: request.path,
    )
    Compress(server)


def _explain(error: Exception) -> None:
    """A callback that fails, as when its upload has expired, says so at the top of the page and changes nothing."""
    if not isinstance(error, InputError):
        raise error
    set_props("page-problem", {"children": on_page(error)})


def _shell(app: Dash) -> Block:
    links = [html.A(page.title, href=app.get_relative_path(f"/{path}")) for path, page in PAGES.items()]
    icon = html.Img(src=app.get_asset_url("icon.svg"), alt="")
    brand = html.A([icon, TITLE], href=app.get_relative_path("/"), className="brand")
    promise = f"Version {VERSION}. Your data go to this server and nowhere else."
    parts = [html.Header([brand, html.Nav(links)], className="top"), html.Main(id="page"), html.Footer(promise)]
    return html.Div([*parts, dcc.Store(id="address"), dcc.Store(id="narrow")])
