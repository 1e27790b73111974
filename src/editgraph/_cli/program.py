"""Run one command, and turn each way of ending into an exit status."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
from collections.abc import Sequence

from editgraph._cli import find, pairs, search, wer
from editgraph._cli.arguments import UsageError, parse
from editgraph._cli.console import open_console, say

_COMMANDS = {
    "align": pairs.align,
    "distance": pairs.distance,
    "search": search.search,
    "find": find.find,
    "wer": wer.wer,
}

# As shells report them: 128 and the signal's number.
_SIGNALLED = 128
_CLOSED_PIPE = _SIGNALLED + 13


class _Terminated(BaseException):
    """A signal to end, raised so that an unfinished output file is removed on the way out."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. Without one, run as the process's own program."""
    if arguments is not None:
        return _run(arguments)
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), _terminate)
    status = _run(sys.argv[1:])
    if os.name == "posix" and status > _SIGNALLED and status != _CLOSED_PIPE:
        # A shell leaves its loop only if the signal itself ended the program.
        signal.signal(status - _SIGNALLED, signal.SIG_DFL)
        signal.raise_signal(status - _SIGNALLED)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            # Python would try again at exit, and print a complaint.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return status


def _terminate(number: int, _frame: object) -> None:
    raise _Terminated(number)


def _run(arguments: Sequence[str]) -> int:
    try:
        options = parse(arguments)
        with open_console(options) as console:
            _COMMANDS[options.command](options, console)
    except SystemExit as request:  # From --help and --version.
        return int(request.code or 0)
    except KeyboardInterrupt:
        return _SIGNALLED + signal.SIGINT
    except _Terminated as ending:
        return _SIGNALLED + int(ending.args[0])
    except BrokenPipeError:
        return _CLOSED_PIPE
    except UsageError as error:
        return _fail(error, status=2)
    except OSError as error:
        return _fail(error if error.filename is None else f"{error.filename}: {error.strerror}")
    except MemoryError as error:
        return _fail(f"out of memory: {error}" if str(error) else "out of memory")
    except (ValueError, OverflowError) as error:
        return _fail(error)
    return 0


def _fail(cause: object, status: int = 1) -> int:
    with contextlib.suppress(OSError):
        say(f"error: {cause}")
    return status
