"""The dashboard for a WSGI server, as `wagerigidity.wsgi:server`."""

from wagerigidity.components.application import create_app

server = create_app().server
