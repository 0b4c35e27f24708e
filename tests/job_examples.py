"""Jobs for the tests of the queue. Worker processes import them by name."""

import os
import time

from threadpoolctl import threadpool_info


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


def gated(log, gate, progress):
    """Log the gate's name, and report ever more progress until the gate exists."""
    with log.open("a") as file:
        print(gate.name, file=file)
    start = time.monotonic()
    while not gate.exists():
        progress(time.monotonic() - start, "At the gate")
        time.sleep(0.02)
    return gate.name


def held(hold, function, args, progress):
    """A real job, which stays at the step that the file `hold` names until that file goes.

    It adds its process id to the file `held` beside that one.
    """
    held_step = hold.read_text()

    def holding(share, step):
        progress(share, step)
        if held_step in step and hold.exists():
            with hold.with_name("held").open("a") as file:
                print(os.getpid(), file=file)
            wait_until(lambda: not hold.exists(), seconds=600)

    return function(*args, holding)


def about_the_process(progress):
    threads = {library["num_threads"] for library in threadpool_info()}
    return {"pid": os.getpid(), "niceness": os.nice(0), "threads": threads}


def is_alive(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


def wait_until(condition, seconds=30):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.02)
    return value


def unchanged(value, progress):
    return value
