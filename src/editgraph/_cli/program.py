"""Run one command, and turn each way of ending into an exit status."""

from __future__ import annotations

import contextvars
import gc
import os
import signal
import sys
from collections.abc import Sequence

from editgraph._cli.arguments import UsageError
from editgraph._cli.console import open_console, say, showing_warnings
from editgraph._cli.parser import parse
from editgraph._cli.signals import SIGNALLED, end_on_signals
from editgraph._files.warning import on_note

_CLOSED_PIPE = SIGNALLED + 13
# Batches make many objects and no cycles, so Python's usual 700 would spend time on finding nothing.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. Without one, run as the process's own program."""
    if arguments is not None:
        return _run(arguments)
    end_on_signals()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = _run(sys.argv[1:])
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            # Python would try again at exit, and print a complaint.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    gc.freeze()  # This spares the collections at exit.
    return status


def _run(arguments: Sequence[str]) -> int:
    try:
        with showing_warnings():
            options = parse(arguments)
        with open_console(options) as console, showing_warnings(console.warn):
            context = contextvars.copy_context()
            context.run(on_note.set, console.note)
            context.run(options.run, options, console)
    except SystemExit as request:  # From --help and --version.
        return int(request.code or 0)
    except KeyboardInterrupt:
        return SIGNALLED + signal.SIGINT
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
    say(f"error: {cause}")
    return status
