"""Progress bars on a terminal."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from wagerigidity.estimation.common import Progress, no_progress


def terminal_bar(**options: Any) -> "tqdm[Any]":
    """Left to itself, tqdm draws nothing on a terminal that does not report its size."""
    size = shutil.get_terminal_size()
    return tqdm(ncols=size.columns - 1, nrows=size.lines, **options)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """It shows only on a terminal, and leaves no trace."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    shape = "{percentage:3.0f}% |{bar:20}| {elapsed} {desc}"
    with terminal_bar(total=1, bar_format=shape, leave=False, miniters=0) as bar:

        def show(share: float, step: str) -> None:
            is_new_step = step != bar.desc
            bar.n = share
            bar.set_description_str(step, refresh=is_new_step)
            bar.update(0)

        yield show
