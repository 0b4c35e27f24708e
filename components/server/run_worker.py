"""The worker process starts here, so that the classes it pickles are not those of `__main__`."""

from wagerigidity.components.server.worker import serve_jobs

if __name__ == "__main__":
    serve_jobs()
