"""Which encoding a text file is in, and whether it is text at all."""

import codecs
import re

from wagerigidity.estimation.common import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def marked_encoding(raw: bytes) -> str | None:
    """The encoding, if the file's first bytes show it."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    # In UTF-16 without a mark, every other byte of Latin text is zero.
    sample = raw[:2000]
    even_zeros = sample[::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > len(sample) / 4 and fewer < more / 10:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def decode_head(raw: bytes, encoding: str | None) -> str:
    """The start of a file as text. What is plainly not a table is refused."""
    try:
        head = raw.decode(encoding, "replace") if encoding else raw.decode("utf-8", "windows")
    except LookupError:
        raise InputError(f"There is no text encoding called {encoding!r}. Try utf-8, cp1252 or cp1250.") from None
    head = head.removeprefix("\ufeff")
    if 0 < head.count("\0") < len(head) / 1000 and not re.search("[\x01-\x08]", head):
        raise InputError("The text holds a NUL byte, which is a sign of damage. Export the file again.")
    if re.search("[\x00-\x08]", head) or re.match(r"\s*(%PDF|<[!?a-zA-Z])", head):
        raise InputError(
            "This is not a table that can be read. Use CSV or TSV (also gzipped), Excel, Stata .dta, Parquet "
            "or a moments file."
        )
    return head


def decoder_for(encoding: str | None) -> codecs.IncrementalDecoder:
    """Without a known encoding, bytes that are not UTF-8 are Windows-1252."""
    if encoding:
        return codecs.getincrementaldecoder(encoding)("strict")
    return codecs.getincrementaldecoder("utf-8")("windows")


def _windows_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    # The five bytes that Windows-1252 leaves undefined stay distinct, so that ids do too.
    return error.object[error.start : error.end].decode("cp1252", "backslashreplace"), error.end


codecs.register_error("windows", _windows_bytes)
