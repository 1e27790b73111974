"""Text from files as people save them: any usual compression, encoding and line ending."""

from __future__ import annotations

import contextlib
import itertools
import os
import re
from collections.abc import Generator, Iterable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from editgraph._files import encoding, unpack
from editgraph._files.unpack import UnreadableError
from editgraph._files.warning import on_note, warn
from editgraph._kernels.base.sequences import LENGTH_LIMIT


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | str: ...


Source = str | os.PathLike[str] | Readable

LONGEST = LENGTH_LIMIT
_BINARY = (
    "a NUL byte shows that the file is binary or damaged; "
    "give plain text, which may be compressed with gzip, bzip2, xz or Zstandard"
)
_LONGEST_BYTE_ORDER_MARK = 4
_LONG_LINE = 1000
# Left by `grep --color` and by programs whose terminal output was saved.
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*[mK]")


class Block(NamedTuple):
    """Whole lines, each ended by a line feed except the file's last and one cut for its length."""

    first_line: int
    text: str

    def lines(self) -> Iterator[tuple[int, str]]:
        """Return each line's number and its text without the line feed."""
        # str.splitlines would also break at form feeds and Unicode separators.
        return enumerate(self.text.removesuffix("\n").split("\n"), self.first_line)


class TextFile:
    """A path or an open file, read once from start to end. An open file is left open."""

    def __init__(self, source: Source) -> None:
        if isinstance(source, str | os.PathLike):
            self.name = os.fsdecode(source)
        elif hasattr(source, "read"):
            name = getattr(source, "name", None)
            self.name = name if isinstance(name, str) and name else "<input>"
        else:
            raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
        self._source = source
        # Set for FASTA, so that a chromosome on one line comes in blocks that fit the cache.
        self.cuts_long_lines = False
        # Ends the errors that ordinary prose can cause, where the caller has a way to read it.
        self.advice_for_prose = ""
        # What the caller reads, for the error about a file in another format.
        self.formats_read = "FASTA, FASTQ or one sequence a line"
        # How the caller's user chooses a column.
        self.column_option = "the `column` argument of read_sequences or Database.read"
        self.has_byte_order_mark = False
        self._warned_of: set[str] = set()
        self._peeked: list[Block] = []
        self._unread: Generator[Block, None, None] | None = None

    def error(self, cause: object, line: int | None = None) -> ValueError:
        """Return the error to raise for a fault in this file."""
        return ValueError(self._placed(cause, line))

    def too_long(self, what: str, line: int | None = None) -> ValueError:
        """Return the error that stops a sequence before it fills the memory."""
        return self.error(f"{what} is longer than the limit of {LONGEST:,} symbols; split it", line)

    def warn_once(self, kind: str, cause: str, line: int | None = None) -> None:
        """Give an `InputWarning`, unless this file has had one of the kind."""
        if kind not in self._warned_of:
            self._warned_of.add(kind)
            warn(self._placed(cause, line))

    def note(self, remark: str, line: int | None = None) -> None:
        on_note.get()(self._placed(remark, line))

    def _placed(self, message: object, line: int | None) -> str:
        return f"{self.name}: {message}" if line is None else f"{self.name}, line {line}: {message}"

    def peek(self, count: int) -> list[Block]:
        """Return the first blocks, which `blocks` will still yield."""
        self._unread = self._unread or self._read()
        self._peeked += itertools.islice(self._unread, max(count - len(self._peeked), 0))
        return self._peeked[:count]

    def blocks(self) -> Generator[Block, None, None]:
        """Yield the text a block at a time, as soon as it can be read."""
        peeked, unread = self._peeked, self._unread or self._read()
        self._peeked, self._unread = [], None
        with contextlib.closing(unread):
            yield from peeked
            yield from unread

    def _read(self) -> Generator[Block, None, None]:
        line = 1
        seen_utf8 = False
        with contextlib.closing(self._chunks()) as chunks:
            try:
                for data in self._pieces(self._narrowed(chunks)):
                    if b"\0" in data:
                        raise self.error(_BINARY, line + data.count(b"\n", 0, data.index(b"\0")))
                    try:
                        text = data.decode()
                        seen_utf8 = seen_utf8 or not text.isascii()
                    except UnicodeDecodeError:
                        numbered = enumerate(data.splitlines(keepends=True), line)
                        text = "".join(encoding.decode_line(each, at, seen_utf8) for at, each in numbered)
                    self.has_byte_order_mark |= line == 1 and text.startswith("\ufeff")
                    if "\x1b" in text:
                        text = _COLOUR_CODE.sub("", text)
                    # Joined files have byte-order marks in the middle too.
                    if text := text.replace("\ufeff", ""):
                        yield Block(line, text)
                    line += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
            except UnreadableError as fault:
                raise self.error(*fault.args) from None
            except OverflowError:
                raise self.too_long("this line", line) from None

    def _chunks(self) -> Generator[bytes, None, None]:
        with contextlib.ExitStack() as stack:
            source = self._source
            file: Any = (
                stack.enter_context(open(source, "rb")) if isinstance(source, str | os.PathLike) else source
            )
            # read1 returns what a pipe holds now, where read would wait for a full chunk.
            read = getattr(file, "read1", file.read)
            try:
                while chunk := read(unpack.CHUNK_SIZE):
                    yield chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk
            except UnicodeError:
                raise UnreadableError("cannot be decoded in text mode; open it with 'rb'") from None

    def _narrowed(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Return the content in an encoding of which ASCII is a part."""
        head, chunks = unpack.peek(unpack.unpacked(chunks), _LONGEST_BYTE_ORDER_MARK)
        encoding.refuse_binary_format(head)
        wide = encoding.wide_encoding(head)
        return encoding.as_utf8(chunks, wide) if wide else chunks

    def _pieces(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Cut a stream after line ends, and make each of them a line feed."""
        unended = bytearray()
        for chunk in chunks:
            # A carriage return at the very end may be half of a CRLF.
            cut = chunk.rfind(b"\n") + 1 or chunk.rstrip(b"\r").rfind(b"\r") + 1
            if not cut and self.cuts_long_lines and _is_within_residues(unended, chunk):
                cut = len(chunk) - 1
            if cut:
                yield _with_line_feeds(b"".join([unended, memoryview(chunk)[:cut]]))
                unended.clear()
            unended += chunk[cut:]
            if len(unended) > LONGEST + 1:  # It may end in a carriage return.
                raise OverflowError
        # Old Windows tools end a file with Ctrl-Z.
        ended, line_feed, last = _with_line_feeds(bytes(unended)).removesuffix(b"\x1a").rpartition(b"\n")
        yield ended + line_feed
        yield last


def _is_within_residues(unended: bytearray, chunk: bytes) -> bool:
    """Tell whether a cut before the chunk's last byte leaves two pieces that each start with a letter."""
    is_long = len(unended) + len(chunk) > _LONG_LINE
    return is_long and unended[:1].isalpha() and chunk[-1:].isalpha() and b"\r" not in unended


def _with_line_feeds(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    codes = np.frombuffer(data, np.uint8)
    returns = codes == ord("\r")
    if not returns[-1] and not (returns[:-1] & (codes[1:] != ord("\n"))).any():
        return data.replace(b"\r", b"")  # The usual CRLF, several times faster.
    # CR CR LF is a CRLF that was converted twice.
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def filled_lines(blocks: Iterable[Block]) -> Iterator[tuple[int, str]]:
    """Yield the number and the stripped text of each line that is not blank."""
    for block in blocks:
        for number, line in block.lines():
            if line := line.strip():
                yield number, line


def read_text(path: Source) -> str:
    """Return a file's whole text, with line feeds for line ends and no byte-order mark.

    The compression and the encoding are known by content. A truncated,
    damaged or binary file raises a `ValueError` that names it.
    """
    return "".join(block.text for block in TextFile(path).blocks())
