"""Opening a catalog file: standard input, compression, size limits and encodings."""

import codecs
import io
import os
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import IO

from .cells import NON_LATIN_WORD
from .packing import BLOCK, BZIP2, GZIP, XZ, unpacked

MAX_BYTES = 4 * 2**30  # after unpacking
MAX_DOCUMENT_BYTES = 2**30  # of the formats that are held in memory
MAX_LINE = 10**7  # characters

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Digits and separators are ASCII in every legacy code page, so a wrong guess can
# garble a place name but never a magnitude.
codecs.register_error("mcbook-cp1252", _as_cp1252)


@contextmanager
def open_source(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a file, or standard input for ``"-"``, as unpacked and seekable bytes."""
    with ExitStack() as stack:
        piped = path == "-"
        stream = sys.stdin.buffer if piped else stack.enter_context(open(path, "rb"))
        if piped or not stream.seekable():
            stream = _spool(iter(partial(stream.read, BLOCK), b""), stack)
        if (magic := peek(stream, 8)).startswith((GZIP, BZIP2, XZ)):
            stream = _spool(unpacked(stream, magic), stack)
        check_size(size_of(stream), MAX_BYTES)
        yield stream


def _spool(blocks: Iterable[bytes], stack: ExitStack) -> IO[bytes]:
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    for block in blocks:
        copy.write(block)
        check_size(copy.tell(), MAX_BYTES)
    return copy


def size_of(stream: IO[bytes]) -> int:
    """Return the length of a stream and rewind it."""
    size = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    return size


def check_size(size: int, limit: int) -> None:
    """Refuse a file that is larger than ``limit`` bytes."""
    if size > limit:
        raise ValueError(
            f"The unpacked file is larger than the limit of {limit / 2**30:g} GiB. "
            "Keep only its magnitudes, or give a magnitude–count table."
        )


def check_document(size: int) -> None:
    """Refuse a file that is too large to hold in memory."""
    check_size(size, MAX_DOCUMENT_BYTES)


def peek(stream: IO[bytes], size: int) -> bytes:
    """Return the first bytes of a stream and rewind it."""
    stream.seek(0)
    start = stream.read(size)
    stream.seek(0)
    return start


def as_text(stream: IO[bytes]) -> io.TextIOWrapper:
    """Decode a stream by its byte-order mark, or else as UTF-8 or a legacy page."""
    start = peek(stream, 4096)
    encoding = next((e for mark, e in _MARKS.items() if start.startswith(mark)), None)
    even, odd = start[::2].count(0), start[1::2].count(0)
    if encoding is None and abs(even - odd) > len(start) / 4:
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    encoding = encoding or _code_page(start)
    errors = "replace" if encoding else "mcbook-cp1252"
    return io.TextIOWrapper(stream, encoding or "utf-8-sig", errors)


def _code_page(start: bytes) -> str | None:
    """Find the legacy page in which a word for magnitude appears, if UTF-8 has none."""
    for page in ("utf-8", "cp950", "gb18030", "cp932", "cp949", "cp1251"):
        text = start.decode(page, "replace").casefold()
        if re.search(f"{NON_LATIN_WORD}|マグニチュード", text):
            return None if page == "utf-8" else page
    return None


def lines_of(text: IO[str]) -> Iterator[str]:
    """Yield the lines of a text, refusing one that is too long to be a row."""
    while line := text.readline(MAX_LINE):
        if len(line) == MAX_LINE:
            raise ValueError(
                f"A line is longer than the limit of {MAX_LINE:,} characters."
            )
        yield line
