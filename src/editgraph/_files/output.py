"""Write a file so that a failure never leaves half of it, nor loses the old one."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import stat
from collections.abc import Iterable, Iterator
from typing import IO, Any, BinaryIO, TextIO

from editgraph._files.compression import Compressor, compressor_for

Target = str | os.PathLike[str] | IO[str] | IO[bytes] | io.IOBase

_CHARACTERS_A_WRITE = 1 << 16
_MOST_LINKS = 40

_drafts: set[str] = set()


def write_text(target: Target, pieces: Iterable[str]) -> None:
    """Write to a path through `replacing`, or to an open file, text or binary, which is left open."""
    if not isinstance(target, str | os.PathLike) and not hasattr(target, "write"):
        raise TypeError(f"the first argument must be a path or an open file, not {type(target).__name__}")
    file: Any
    with (
        replacing(target) if isinstance(target, str | os.PathLike) else contextlib.nullcontext(target) as file
    ):
        takes_text = hasattr(file, "encoding")
        for text in joined(pieces):
            file.write(text if takes_text else text.encode())


def joined(pieces: Iterable[str]) -> Iterator[str]:
    """Join short pieces of text into ones that are worth a write. Those before a faulty input still come."""
    group, size = [], 0
    try:
        for piece in pieces:
            group.append(piece)
            size += len(piece)
            if size >= _CHARACTERS_A_WRITE:
                yield "".join(group)
                group, size = [], 0
    except ValueError:
        if size:
            yield "".join(group)
        raise
    yield "".join(group)


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[TextIO]:
    """Give a UTF-8 text file that takes the place of `path` if the block ends without an error.

    The old file's permissions are kept and symbolic links are followed. What cannot be replaced
    (a device, a FIFO, /dev/stdout) is written directly. Line ends are not translated. A name that
    ends in .gz, .bz2, .xz or .zst gets that compression.
    """
    path = os.fsdecode(path)
    compressor = compressor_for(path)
    with _replacing(path) as file:
        if compressor is None:
            yield file
            return
        buffer = io.BufferedWriter(_Compressing(file.buffer, compressor))
        with _closing(io.TextIOWrapper(buffer, encoding="utf-8", newline="")) as text:
            yield text
        # Only a whole file gets its end, so that whoever reads a FIFO can tell a failure.
        with _errors_naming(path):
            file.buffer.write(compressor.flush())
            file.flush()


class _Compressing(io.RawIOBase):
    """Compresses into a file that it leaves open. A flush does not reach the compressor, whose work it would spoil."""

    def __init__(self, file: BinaryIO, compressor: Compressor) -> None:
        self._file, self._compressor = file, compressor

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._file.write(self._compressor.compress(data))
        return len(data)


@contextlib.contextmanager
def _replacing(path: str) -> Iterator[TextIO]:
    descriptor = _named_descriptor(path)
    if descriptor is not None:
        # Opening it anew would truncate a file that the shell opened for appending.
        with _errors_naming(path):
            duplicate = os.dup(descriptor)
        with _open_text(duplicate) as file:
            yield file
        return

    try:
        old = os.stat(path)
    except FileNotFoundError:
        if not os.path.basename(path):
            raise
        old = None
    if old is not None and not stat.S_ISREG(old.st_mode):
        with _open_text(path) as file:
            yield file
        return
    if old is not None and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)

    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".editgraph-{os.urandom(8).hex()}.tmp")
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    _drafts.add(draft)
    try:
        with _errors_naming(path):
            descriptor = os.open(draft, flags, 0o666 if old is None else 0o600)
        with _open_text(descriptor) as file:
            yield file
            with _errors_naming(path):
                if not file.closed:
                    file.flush()
                    os.fsync(descriptor)
        with _errors_naming(path):
            if old is not None:
                _copy_permissions(old, draft)
            os.replace(draft, target)
    except BaseException:
        _remove(draft)
        raise
    finally:
        _drafts.discard(draft)


def remove_drafts() -> None:
    """Remove every unfinished file, for a process that is about to end without unwinding."""
    for draft in list(_drafts):
        _remove(draft)


def _remove(draft: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(draft)


def _open_text(file: str | int) -> contextlib.AbstractContextManager[TextIO]:
    return _closing(open(file, "w", encoding="utf-8", newline=""))


@contextlib.contextmanager
def _closing(file: TextIO) -> Iterator[TextIO]:
    with file:
        try:
            yield file
        except OSError:
            # Closing would repeat a failed write, and hide its error behind one without the file's name.
            with contextlib.suppress(OSError):
                file.close()
            raise


def _named_descriptor(path: str) -> int | None:
    """Return the open descriptor that a path such as /dev/stdout or /dev/fd/3 stands for."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        if name.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _copy_permissions(old: os.stat_result, path: str) -> None:
    if hasattr(os, "chown"):
        # Anyone may keep a group that they are in; only the superuser may keep another's ownership.
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(path, owner, group)
    mode = stat.S_IMODE(old.st_mode)
    if stat.S_IMODE(os.stat(path).st_mode) != mode:
        os.chmod(path, mode)


@contextlib.contextmanager
def _errors_naming(path: str) -> Iterator[None]:
    """Report a failure under the caller's path, not the draft's."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
