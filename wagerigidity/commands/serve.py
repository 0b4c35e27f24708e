"""`wagerigidity serve`."""

import argparse
import logging
import webbrowser

from wagerigidity.components.application import create_app
from wagerigidity.components.server.built_in import built_in_server
from wagerigidity.estimation.common import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8050, help="default 8050; 0 takes any free port")
    parser.add_argument("--host", default="127.0.0.1", help="default 127.0.0.1, this computer only")
    parser.add_argument("--no-browser", action="store_true", help="do not open the page")


def run(args: argparse.Namespace) -> None:
    if not 0 <= args.port <= 65535:
        raise InputError(f"There is no port {args.port}. Choose one from 1024 to 65535.")
    app = create_app()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        server = built_in_server(app.server, args.host, args.port)
    except (OSError, ValueError) as problem:
        raise InputError(f"Cannot listen on {args.host}:{args.port} ({problem}). Try another --port.") from None
    port = getattr(server, "effective_port", args.port)
    address = f"http://{args.host}:{port}{app.get_relative_path('/')}"
    print(f"Wage Rigidity Explorer is at {address} (Ctrl+C stops it)", flush=True)
    if not args.no_browser:
        webbrowser.open(address)
    server.run()
