"""Unpacking gzip, bzip2 and xz: whole, or not at all."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

BLOCK = 2**20  # bytes
GZIP, BZIP2, XZ = b"\x1f\x8b", b"BZh", b"\xfd7zXZ"  # how such files begin


def unpacked(stream: IO[bytes], magic: bytes) -> Iterator[bytes]:
    """Yield a compressed stream's content. Some builds of Python lack a codec."""
    try:
        if magic.startswith(GZIP):
            import gzip

            yield from iter(partial(gzip.open(stream).read, BLOCK), b"")  # noqa: SIM115
        elif magic.startswith(BZIP2):
            import bz2

            yield from _every_stream(stream, bz2.BZ2Decompressor)
        else:
            from lzma import FORMAT_XZ, LZMADecompressor

            yield from _every_stream(stream, partial(LZMADecompressor, FORMAT_XZ))
    except ImportError as error:
        text = f"This Python cannot unpack the file ({error}). Unpack it first."
        raise ValueError(text) from None
    except Exception as error:  # each codec has its own classes
        raise ValueError(f"The compressed file is damaged: {error}") from None


def _every_stream(stream: IO[bytes], start: Callable[[], Any]) -> Iterator[bytes]:
    """Unpack streams that follow one another, with or without zeros between them.

    ``bz2.open`` and ``lzma.open`` stop in silence at padding or a damaged later stream.
    """
    data = b""
    while data := data or stream.read(BLOCK):
        if not (data := data.lstrip(b"\0")):
            continue
        unpacker = start()
        while not unpacker.eof:
            if unpacker.needs_input and not (data := data or stream.read(BLOCK)):
                raise EOFError("it ends in the middle of a stream.")
            yield unpacker.decompress(data, BLOCK)
            data = b""
        data = unpacker.unused_data
