"""A file's bytes as a stream of chunks, with gzip and bgzip undone."""

from __future__ import annotations

import itertools
import re
import zlib
from collections.abc import Iterator

# Small enough to stay in the CPU's cache through every pass over it.
CHUNK_SIZE = 1 << 17

GZIP_MAGIC = b"\x1f\x8b"
_BGZIP_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{8}BC", re.DOTALL)
_BGZIP_HEADER_SIZE = 14
_MOST_LAYERS = 4
# Without the bytes by which UTF-16 and UTF-32 show themselves.
_PLAIN_LINE = re.compile(rb"[^\0\xfe\xff]+\n\Z")


class UnreadableError(Exception):
    """A fault found by code that knows neither the file's name nor the line."""


def peek(chunks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """Return the start of a stream (`size` bytes or more, if it has them) and the whole stream.

    A shorter line of plain text is enough, since its writer may be waiting for an answer.
    """
    head = b""
    while len(head) < size and not _PLAIN_LINE.match(head) and (chunk := next(chunks, None)) is not None:
        head += chunk
    return head, itertools.chain([head], chunks)


def unpacked(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Undo gzip where the content shows it. Some downloads are compressed twice."""
    for _ in range(_MOST_LAYERS):
        head, chunks = peek(chunks, len(GZIP_MAGIC))
        if not head.startswith(GZIP_MAGIC):
            break
        chunks = _gunzipped(chunks)
    return chunks


def _gunzipped(chunks: Iterator[bytes]) -> Iterator[bytes]:
    member = None
    header = b""
    member_size = 0
    for chunk in chunks:
        while chunk:
            if member is None:
                # Tapes and some servers pad with zeros.
                if not (chunk := chunk.lstrip(b"\0")):
                    break
                member, header, member_size = zlib.decompressobj(wbits=31), b"", 0
            try:
                data = member.decompress(chunk, CHUNK_SIZE)
            except zlib.error as error:
                raise UnreadableError(f"the gzip data is damaged ({error}); copy the file again") from None
            rest = member.unused_data if member.eof else member.unconsumed_tail
            header += chunk[: min(_BGZIP_HEADER_SIZE - len(header), len(chunk) - len(rest))]
            member_size += len(data)
            chunk = rest
            if member.eof:
                member = None
            if data:
                yield data
    if member is not None:
        raise UnreadableError("the gzip data is truncated; copy the file again")
    # bgzip writes many complete members, so only its last, empty one shows that none is missing.
    if member_size and _BGZIP_HEADER.match(header):
        raise UnreadableError("the bgzip data is truncated (it has no end marker); copy the file again")
