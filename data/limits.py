"""The most that the readers accept. docs/files.md lists these for users."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from wagerigidity.estimation.common import InputError

UPLOAD_BYTES = 2 * 10**9
DECOMPRESSED_BYTES = 20 * 10**9
COMPRESSION_RATIO = 300
IN_MEMORY_BYTES = 10**9
"""For a packed file whose format must be unpacked whole."""
WORKBOOK_BYTES = 10**9
ALIGNED_BYTES = 10**8
R_BYTES = 2 * 10**8
MOMENTS_BYTES = 2 * 10**8
"""Also for a saved analysis."""
FILES = 2_000
WORKBOOK_CELLS = 50_000_000
ROWS = 200_000_000
SPELL_ROWS = 20_000_000
COLUMNS = 5_000
YEARS = 100
CELLS = 400
GROUPS = 30
TEXT_LENGTH = 200


def check(amount: float, limit: int, what: str, remedy: str) -> None:
    if amount > limit:
        raise InputError(f"The limit is {limit:,} {what}, and this has more. {remedy}")


def check_memory(needed: float, what: str, remedy: str) -> None:
    """Refuse work that cannot fit, since running out of memory may end the process without a word."""
    if needed > (most := memory()):
        raise InputError(f"{what} would need {needed / 1e9:.1f} GB of memory, and there are {most / 1e9:.1f}. {remedy}")


def memory() -> float:
    """The bytes that this process may use: the machine's, or less under a container's or a shell's limit."""
    if sys.platform == "win32":
        return float("inf")
    import resource

    caps = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), resource.getrlimit(resource.RLIMIT_AS)[0]]
    with suppress(OSError, ValueError):
        caps.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(cap for cap in caps if cap > 0)
