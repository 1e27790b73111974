"""Where results, notes and the progress bar go."""

from __future__ import annotations

import argparse
import contextlib
import errno
import io
import os
import stat
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TextIO

from editgraph import InputWarning
from editgraph._cli.arguments import UsageError
from editgraph._cli.signals import on_signal
from editgraph._files.compression import content_suffix
from editgraph._files.output import replacing
from editgraph._writers.escaping import visible
from editgraph._writers.formats import FORMATS

_DEFAULT_WIDTH = 80
_SECONDS_BEFORE_BAR = 1.0
_SECONDS_BETWEEN_DRAWS = 0.2
_BAR = "{percentage:3.0f}%|{bar}| {n:,.0f}/{total:,} {unit} [{elapsed}<{remaining}]"
_COUNTER = "{n:,.0f} {unit} [{elapsed}]"
# What an output's name leads its reader to expect, and the nearest format that there is.
_FORMAT_BY_SUFFIX = {suffix: name for name, format in FORMATS.items() for suffix in format.suffixes}
_FORMAT_BY_SUFFIX |= dict.fromkeys((".csv", ".xlsx", ".parquet"), "csv")


def say(message: str) -> None:
    """Write one line to standard error. If that fails, the results must still be written."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"editgraph: {visible(message)}", file=sys.stderr)


@contextlib.contextmanager
def showing_warnings(
    show: Callable[[str], None] = lambda message: say(f"warning: {message}"),
) -> Iterator[None]:
    """Pass each `InputWarning` to `show`, whatever Python's own settings for warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        show_other = warnings.showwarning

        def show_any(message: Warning | str, *place: Any, **more: Any) -> None:
            if isinstance(message, InputWarning):
                show(str(message))
            else:
                show_other(message, *place, **more)

        warnings.showwarning = show_any
        yield


class Console:
    encoding = "utf-8"  # by which the library's writers know a file that takes text

    def __init__(self, stream: TextIO, name: str, options: argparse.Namespace) -> None:
        self._stream, self._name, self._quiet = stream, name, options.quiet
        self.is_terminal = stream.isatty()
        self.is_file = options.output != "-" or _identity(stream) is not None
        wanted = self.is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        self.is_coloured = options.color == "always" or (
            options.color == "auto" and wanted and _shows_colour()
        )
        self.width: int = options.width or _width_of(stream)
        self._said: set[str] = set()
        self._bar: Any = None
        self._drawing = threading.Lock()
        self.done = 0.0
        """What the progress bar shows."""
        self.header: Iterable[str] = ()
        """It waits for the first write, so that an early error leaves the output empty."""

    def write(self, text: str) -> None:
        """Write results, and pass them on at once."""
        header, self.header = self.header, ()
        for piece in header:
            self.write(piece)
        with self._drawing:
            if self._bar is not None and self.is_terminal and text:
                self._bar.clear()
            try:
                self._stream.write(text)
                self._stream.flush()
            except OSError as error:
                # Windows reports a pipe whose reader has left as an invalid argument.
                is_closed_pipe = error.errno == errno.EINVAL and not os.path.isfile(self._name)
                raise OSError(
                    errno.EPIPE if is_closed_pipe else error.errno, error.strerror, self._name
                ) from None

    def note(self, message: str) -> None:
        """Say what was chosen or left out, unless --quiet."""
        if not self._quiet:
            self._say_once(message)

    def warn(self, message: str) -> None:
        """Say why the result may be wrong, and the mend, even under --quiet."""
        self._say_once(f"warning: {message}")

    def _say_once(self, message: str) -> None:
        # A file may be both inputs, and is read once more to count it.
        with self._drawing:
            if message not in self._said:
                self._said.add(message)
                if self._bar is not None:
                    self._bar.clear()
                say(message)

    def paint(self, text: str, style: str) -> str:
        """Return the text in a style (the parameters of an ANSI SGR code), if colour is on."""
        return f"\x1b[{style}m{text}\x1b[0m" if self.is_coloured and text else text

    @property
    def shows_progress(self) -> bool:
        return not self._quiet and sys.stderr is not None and sys.stderr.isatty()

    def reporter(self, start: float, length: float) -> Callable[[int, int], None] | None:
        """Return the `progress` for a call of the library whose work is this stretch of the bar."""

        def report(done: int, total: int) -> None:
            self.done = start + length * done / (total or 1)

        return report if self.shows_progress else None

    @contextlib.contextmanager
    def progress(self, unit: str, count: Callable[[], int | None]) -> Iterator[None]:
        """Show `done` out of `count()` on a terminal, if the block takes long and tqdm is installed."""
        tqdm = _tqdm() if self.shows_progress else None
        if tqdm is None:
            yield
            return
        total = count()
        bar = tqdm(
            total=total,
            unit=unit,
            bar_format=_BAR if total else _COUNTER,
            delay=_SECONDS_BEFORE_BAR,
            miniters=0,
            mininterval=0,
            smoothing=0,
            # The terminal's "^C" must fit beside the bar, or the bar could not be erased.
            ncols=min(_width_of(sys.stderr), _DEFAULT_WIDTH) - 4,
            nrows=2,  # A terminal that reports no height would otherwise get no bar.
            leave=False,
        )
        finished = threading.Event()

        # A thread keeps the clock running while one long pair reports nothing.
        def draw() -> None:
            while not finished.wait(_SECONDS_BETWEEN_DRAWS):
                with self._drawing:
                    if bar.update(min(self.done, total or self.done) - bar.n):
                        self._bar = bar

        thread = threading.Thread(target=draw, daemon=True)
        thread.start()
        try:
            with on_signal(self._erase_bar):
                yield
        finally:
            finished.set()
            thread.join()
            self._bar = None
            bar.close()

    def _erase_bar(self) -> None:
        # Past tqdm and Python's buffer, either of which the signal may have interrupted.
        if self._bar is not None:
            os.write(sys.stderr.fileno(), b"\r\x1b[K")


@contextlib.contextmanager
def open_console(options: argparse.Namespace) -> Iterator[Console]:
    _refuse_input_as_output(options)
    if options.output != "-":
        with replacing(options.output) as file:
            yield (console := Console(file, options.output, options))
            _note_misleading_name(options, console)
        return
    if sys.stdout is None:
        raise ValueError("standard output is closed; give --output")
    if isinstance(sys.stdout, io.TextIOWrapper):
        if sys.stdout.isatty():
            sys.stdout.reconfigure(errors="backslashreplace")
        else:
            sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    yield Console(sys.stdout, "standard output", options)


def format_named(path: str, formats: Sequence[str]) -> str | None:
    """Return the one of the formats that is nearest to what a file's name promises."""
    wanted = _FORMAT_BY_SUFFIX.get(content_suffix(path))
    wanted = "tsv" if wanted == "csv" and wanted not in formats else wanted
    return wanted if wanted in formats else None


def _note_misleading_name(options: argparse.Namespace, console: Console) -> None:
    suffix, wanted = content_suffix(options.output), format_named(options.output, options.formats)
    is_fitting = options.format in (wanted, "blast") and suffix in (f".{wanted}", ".fa", ".ndjson")
    if suffix not in _FORMAT_BY_SUFFIX or is_fitting:
        return
    cause = "whatever its name"
    if "text" in options.formats and options.default_format is None:
        cause = "since a name does not choose the format"
        cause += f"; for {wanted}, add --format {wanted}" if wanted not in (None, options.format) else ""
    console.note(f"{options.output} holds {options.format}, {cause}")


def _refuse_input_as_output(options: argparse.Namespace) -> None:
    """Compare the files themselves, as a link or the shell's redirection may give one a second name."""
    output = _identity(sys.stdout if options.output == "-" else options.output)
    names = options.input_flags + ([] if options.strings else ["first", "second"])
    for path in filter(None, map(vars(options).get, names if output else ())):
        if _identity(sys.stdin if path == "-" else path) == output:
            given = "the file on standard input" if path == "-" else f"the input {path}"
            harm = "standard output would change" if options.output == "-" else "--output would replace"
            raise UsageError(f"{harm} {given}; choose another file")


def _identity(file: str | TextIO | None) -> tuple[int, int] | None:
    """Return what tells a regular file from all others, or None for anything else."""
    try:
        found = os.stat(file if isinstance(file, str) else file.fileno()) if file else None
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino) if found and stat.S_ISREG(found.st_mode) else None


def _tqdm() -> Any:
    try:
        from tqdm import tqdm
    except ImportError:
        return None
    return tqdm


def _shows_colour() -> bool:
    # Windows' old console prints the codes as text; its terminals that do not set one of these.
    return os.name != "nt" or not {"WT_SESSION", "TERM", "TERM_PROGRAM"}.isdisjoint(os.environ)


def _width_of(stream: TextIO) -> int:
    try:
        return os.get_terminal_size(stream.fileno()).columns or _DEFAULT_WIDTH
    except (OSError, ValueError):  # Windows raises the latter for a file.
        return _DEFAULT_WIDTH
