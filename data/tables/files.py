"""Files, wherever they lie: alone, compressed, in a folder or in a zip. Nothing is ever unpacked to disk."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

from wagerigidity.data import limits
from wagerigidity.estimation.common import InputError, WageRigidityError

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_HOUSEKEEPING = r"[.~]|__MACOSX$|_SUCCESS$|_(common_)?metadata$|_(started|committed)_|Thumbs\.db$|desktop\.ini$"
"""How the names begin of files that systems and programs leave behind."""


@dataclass(frozen=True)
class File:
    path: Path
    member: str | None = None
    """Its name within the zip archive at `path`."""
    name: str = ""
    """For messages: its place within the folder or archive that was given, or else its own name."""
    was_found: bool = False
    """Whether it turned up in a folder or archive, rather than being named by the user."""

    @property
    def place(self) -> tuple[str, ...]:
        """The names of its folders from the outermost, and then its own."""
        return (*self.path.absolute().parts, *PurePosixPath(self.member or "").parts)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The contents from the start, decompressed."""
        with readable(self.path), ExitStack() as stack:
            stream: IO[bytes]
            if self.member is None:
                stream = stack.enter_context(self.path.open("rb"))
            else:
                archive = stack.enter_context(zipfile.ZipFile(self.path))
                stream = stack.enter_context(archive.open(self.member))
            start = stream.read(10)
            stream.seek(0)
            for mark, decompress in _COMPRESSIONS.items():
                if re.match(mark, start):
                    stream = stack.enter_context(decompress(stream))
            if not isinstance(stream, io.BufferedReader):
                stream = _Bounded(stream, packed_size=self.path.stat().st_size)  # type: ignore[assignment]
            yield stream

    @contextmanager
    def open_anywhere(self) -> Iterator[IO[bytes]]:
        """For formats whose readers jump about in the file. If it is packed, it is unpacked into memory."""
        with self.open() as stream:
            yield io.BytesIO(self.contents()) if isinstance(stream, _Bounded) else stream

    def start(self, count: int) -> bytes:
        with self.open() as stream:
            return stream.read(count)

    def contents(
        self, most: int = limits.IN_MEMORY_BYTES, what: str = "bytes in a packed file", remedy: str = "Unpack it first."
    ) -> bytes:
        whole = io.BytesIO()
        with self.open() as stream:
            while piece := stream.read(1 << 24):
                whole.write(piece)
                limits.check(whole.tell(), most, what, remedy)
        return whole.getvalue()


class _Bounded:
    """Refuses to unpack without end."""

    def __init__(self, stream: IO[bytes], packed_size: int) -> None:
        self._stream = stream
        self._packed_size = packed_size

    def read(self, size: int) -> bytes:
        data = self._stream.read(size)
        _check_unpacked_size(self._stream.tell(), self._packed_size)
        return data


def _check_unpacked_size(size: int, packed_size: int) -> None:
    most = min(limits.DECOMPRESSED_BYTES, max(limits.COMPRESSION_RATIO * packed_size, 10**7))
    limits.check(size, most, "bytes once this file is unpacked", "Unpack it yourself and check it.")


def files_at(source: str | os.PathLike[str]) -> list[File]:
    """The file itself, or those in a folder or zip archive, in order of their names."""
    path = Path(source)
    with readable(path):
        if path.is_dir():
            files = [file for found in _in_folder(path) for file in _unzipped(found)]
        else:
            files = _unzipped(File(path, name=path.name))
    if not files:
        raise InputError("The folder or archive holds no files. Choose the one with the data.")
    limits.check(len(files), limits.FILES, "files", "Join some of them, or choose a smaller folder.")
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), file.name))


def _in_folder(folder: Path) -> Iterator[File]:
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and not _is_housekeeping(name):
            yield File(path, name=name, was_found=True)


def _unzipped(file: File) -> list[File]:
    """Workbooks are zip archives too, and stay whole."""
    with file.path.open("rb") as stream:
        if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            return [file]
    with zipfile.ZipFile(file.path) as archive:
        if is_workbook(archive):
            return [file]
        members = [part for part in archive.infolist() if not part.is_dir() and not _is_housekeeping(part.filename)]
    _check_unpacked_size(sum(part.file_size for part in members), packed_size=file.path.stat().st_size)
    if len({part.filename for part in members}) < len(members):
        raise InputError("The archive holds two files of one name. Unpack it, and keep the right one.")
    within = f"{file.name}/" if file.was_found else ""
    return [replace(file, member=part.filename, name=within + part.filename, was_found=True) for part in members]


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return any(name.startswith("xl/") or name in ("content.xml", "[Content_Types].xml") for name in archive.namelist())


def _is_housekeeping(name: str) -> bool:
    return any(re.match(_HOUSEKEEPING, part) for part in PurePosixPath(name).parts)


@contextmanager
def readable(path: Path) -> Iterator[None]:
    """Turn whatever a damaged or missing file makes a parser raise into an `InputError`."""
    try:
        yield
    except (WageRigidityError, MemoryError):
        raise
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as problem:
        raise InputError(f"Cannot open {path}: {str(problem.strerror).lower()}. Check the path.") from None
    except Exception as problem:
        raise InputError(
            f"The file is damaged, cut short or protected by a password ({type(problem).__name__}). "
            "Save it again, or save it as CSV."
        ) from problem


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Say which of several files a problem is in. With no name, nothing is added."""
    try:
        yield
    except InputError as problem:
        if not name:
            raise
        raise InputError(f"{name}: {problem.text}", *problem.remedy) from None
