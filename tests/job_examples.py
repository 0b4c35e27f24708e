"""Jobs for the tests of the queue. Worker processes import them by name."""

import os
import time


def logged(log, seconds, progress):
    """How many times this has been run."""
    with log.open("a") as file:
        file.write("x")
    time.sleep(seconds)
    return len(log.read_text())


def dies(log, times, progress):
    if logged(log, 0, progress) <= times:
        os._exit(1)
    return "survived"
