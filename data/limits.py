"""The most that the readers accept. docs/files.md lists these for users."""

from wagerigidity.estimation.common import InputError

UPLOAD_BYTES = 2 * 10**9
DECOMPRESSED_BYTES = 20 * 10**9
COMPRESSION_RATIO = 300
IN_MEMORY_BYTES = 10**9
"""For formats that must be unpacked whole: workbooks, moments files and space-aligned text."""
WORKBOOK_CELLS = 50_000_000
ROWS = 200_000_000
COLUMNS = 5_000
YEARS = 100
CELLS = 400
GROUPS = 30
TEXT_LENGTH = 200


def check(amount: float, limit: int, what: str, remedy: str) -> None:
    if amount > limit:
        raise InputError(f"The limit is {limit:,} {what}, and this has more. {remedy}")
