"""Starts the dashboard from a checkout, and exposes `server` for WSGI."""

import sys

if __name__ == "__main__":
    from wagerigidity.cli import main

    sys.exit(main(["serve", *sys.argv[1:]]))
else:
    from wagerigidity.wsgi import server as server
