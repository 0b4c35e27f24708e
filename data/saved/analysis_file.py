"""The file of a saved analysis: versioned JSON with a checksum. docs/saving.md describes it."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from wagerigidity.data import limits
from wagerigidity.data.tables.files import File
from wagerigidity.estimation.common import InputError

FORMAT = "wagerigidity-analysis"
VERSION = 1
_REMEDY = "Copy it again from where it was made, or save it again."
_HEAD = 4096


def is_analysis_file(file: File) -> bool:
    return f'"{FORMAT}"'.encode() in file.start(_HEAD).replace(b"\0", b"")


def pack(content: Mapping[str, Any]) -> bytes:
    """A line for each entry, so that a person can find their way in it."""
    body = json.dumps(content, default=np.generic.item, allow_nan=False)
    entries = {"format": FORMAT, "version": VERSION, "checksum": _checksum(body), **json.loads(body)}
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def unpack(file: File) -> dict[str, Any]:
    """What was packed, just as it was."""
    raw = file.contents(limits.MOMENTS_BYTES, "bytes in a saved analysis", "Save it with fewer groups.")
    try:
        content = json.loads(raw)
    except (ValueError, RecursionError):
        if is_analysis_file(file):
            raise damaged("it is cut short, or is no longer JSON") from None
        content = None
    if not isinstance(content, dict) or content.pop("format", None) != FORMAT:
        raise InputError(
            f"{file.name or 'This file'} is not a saved analysis, which `Fit.save`, `fit -o` or the button Save "
            "writes. If it holds data or moments, read and fit it instead."
        )

    version = content.pop("version", None)
    if not isinstance(version, int) or version < 1:
        raise damaged("it has no version")
    if version > VERSION:
        raise InputError(
            f"This saved analysis is from a newer release: its format has version {str(version)[:9]}, and this release "
            f"opens up to {VERSION}. Upgrade wagerigidity."
        )
    checksum = content.pop("checksum", None)
    if checksum != _checksum(json.dumps(content)):
        raise damaged("it has changed since it was saved")
    return content


def damaged(cause: str) -> InputError:
    return InputError(f"This saved analysis is damaged: {cause}. {_REMEDY}")


def _checksum(text: str) -> str:
    """Of the values, so that it survives another layout, order of keys or way of writing whole numbers."""
    values = json.loads(text, parse_int=float, parse_float=lambda number: float(number) + 0.0)
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()
