"""Which encoding a file's text is in, and whether it is text at all."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice

import charset_normalizer

from wagerigidity.data.tables.doubts import Doubts
from wagerigidity.data.tables.files import File
from wagerigidity.estimation.common import Argument, InputError

FORMATS = "CSV or TSV, Excel, Stata, SPSS, SAS, R, Parquet or a moments file"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = "cp1252"
_LATIN = (_WESTERN, "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER_SCRIPTS = ("cp1251", "cp932", "gb2312", "euc_kr", "cp950", "euc_jp", "cp1253", "cp1255", "cp1256", "cp874")
_SUPERSETS = {"gb2312": "gb18030", "euc_kr": "cp949"}
"""These accept almost any bytes, so they are detected by their narrower forms."""
_SAMPLE = 500


class Decoding:
    """How to turn one file's bytes into text. Unless that is known, it is guessed when the first accent turns up."""

    def __init__(self, known: str | None, samples: Callable[[], Iterable[bytes]], doubts: Doubts) -> None:
        """`samples` gives the file's lines or values from its start, so that the guess is the same at any size."""
        try:
            if known:
                "a".encode(known)
        except LookupError:
            raise InputError(f"There is no text encoding called {known!r}. Try utf-8, cp1252 or cp1250.") from None
        self.known = known
        self._samples = samples
        self._doubts = doubts

    @cached_property
    def encoding(self) -> str:
        if self.known:
            return self.known
        accented = list(islice((text for text in self._samples() if not text.isascii()), _SAMPLE))
        foreign = [text for text in accented if not _is_utf8(text)]
        if 2 * len(foreign) <= len(accented):
            return "utf-8"
        guess = _detect(foreign)
        if guess != _WESTERN:
            self._say_guessed(guess)
        # Western text is read as UTF-8 that falls back, which also suits files joined from both.
        return "utf-8" if guess == _WESTERN else guess

    def pieces(self, raw_pieces: Iterable[bytes]) -> Iterator[bytes]:
        """A stream of bytes, as UTF-8."""
        decoder = None
        for raw in raw_pieces:
            if decoder is None and not self.known and raw.isascii():
                yield raw
                continue
            decoder = decoder or codecs.getincrementaldecoder(self.encoding)()
            yield self._decoded(decoder, raw, final=False).encode()
        if decoder:
            yield self._decoded(decoder, b"", final=True).encode()

    def text(self, raw: bytes) -> str:
        return b"".join(self.pieces([raw])).decode()

    def _decoded(self, decoder: codecs.IncrementalDecoder, raw: bytes, final: bool) -> str:
        try:
            return decoder.decode(raw, final)
        except UnicodeError:
            if self.known or self.encoding != "utf-8":
                raise InputError(
                    f"The file is not all in {self.encoding}. Set the encoding.", Argument("encoding")
                ) from None
        self._say_guessed(_WESTERN)
        decoder.errors = "windows"
        return decoder.decode(raw, final)

    def _say_guessed(self, encoding: str) -> None:
        text = f"The text is not all UTF-8, and was guessed to be {encoding}. Garbled names mean another encoding."
        self._doubts.add(text, Argument("encoding"))


def text_decoding(file: File, given: str | None, doubts: Doubts) -> Decoding:
    """For a file that should be text throughout. What is plainly not is refused."""

    def accented_lines() -> Iterator[bytes]:
        unfinished = b""
        for piece in raw_pieces(file, 1 << 20):
            text = unfinished + piece
            end = last_line_end(text) or len(text)
            unfinished = text[end:]
            if not text.isascii():
                yield from text[:end].splitlines()
        yield unfinished

    start = file.start(1 << 16)
    decoding = Decoding(given or _marked_encoding(start), accented_lines, doubts)
    _check_is_text(start.decode(decoding.known or "latin-1", "replace"))
    return decoding


def raw_pieces(file: File, size: int) -> Iterator[bytes]:
    """The first piece is small, since often no more is wanted."""
    with file.open() as stream:
        piece = stream.read(min(size, 1 << 16))
        while piece:
            yield piece
            piece = stream.read(size)


def last_line_end(text: bytes) -> int:
    """Just past the last line break. A carriage return at the very end may be half of one, and does not count."""
    return text.rfind(b"\n") + 1 or text.rfind(b"\r", 0, -1) + 1


def _marked_encoding(raw: bytes) -> str | None:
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


def _check_is_text(head: str) -> None:
    if 0 < head.count("\0") < len(head) / 1000 and not re.search("[\x01-\x08]", head):
        raise InputError("The text holds a NUL byte, which is a sign of damage. Export the file again.")
    if re.search("[\x00-\x08]", head) or re.match(r"(\ufeff|ï»¿)?\s*(%PDF|<[!?a-zA-Z])", head):
        raise InputError(f"This is not a table that can be read. Use {FORMATS}.")


def _is_utf8(raw: bytes) -> bool:
    return raw.decode("utf-8", "ignore").encode() == raw


def _detect(texts: list[bytes]) -> str:
    """Detectors go astray among numbers and short samples, so this one sees only the words, and a few encodings."""
    words = [word for text in texts for word in re.split(rb"[\t,;\"]", text) if not word.isascii()]
    sample = b"\n".join(words)

    # Latin letters with accents stand among plain ones. Other scripts make runs of high bytes.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    is_latin = in_runs < 0.3 * len(re.findall(rb"[\x80-\xff]", sample))
    candidates = _LATIN if is_latin else _OTHER_SCRIPTS
    matches = charset_normalizer.from_bytes(sample, cp_isolation=list(candidates), preemptive_behaviour=False)
    scores = {name: match.coherence - 3 * match.chaos for match in matches for name in match.could_be_from_charset}

    # Of those that are about as good as the best, the commonest wins.
    for name in candidates:
        if name in scores and scores[name] > max(scores.values()) - 0.1:
            return _SUPERSETS.get(name, name)
    return _WESTERN


def _windows_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    # The five bytes that Windows-1252 leaves undefined stay distinct, so that ids do too.
    return error.object[error.start : error.end].decode(_WESTERN, "backslashreplace"), error.end


codecs.register_error("windows", _windows_bytes)
