"""Ctrl-C in the middle of a call, however busy the machine is. For a process of its own."""

import signal
import sys
import threading
import time
import traceback

from editgraph._batch import threads

# Of processor time: by the clock, a call that waits for a core might not have begun.
SECONDS_OF_WORK = 0.2


def is_importing(frame):
    """Imports swallow what a handler raises."""
    return any(
        each.f_code.co_filename.startswith("<frozen importlib") for each, _ in traceback.walk_stack(frame)
    )


def busy_workers():
    """Count the library's threads that are still at work."""
    stacks = map(traceback.extract_stack, sys._current_frames().values())
    return sum(
        each.name == "work" and each.filename == threads.__file__ for stack in stacks for each in stack
    )


def is_stopped_by_ctrl_c(call, *arguments):
    """Raise one KeyboardInterrupt in a call that is under way, and return whether it came out."""
    due, armed = time.process_time() + SECONDS_OF_WORK, True

    def handle(number, frame):
        nonlocal armed
        if not is_importing(frame) and armed:
            armed = False
            raise KeyboardInterrupt

    def press():
        while armed:
            if time.process_time() > due:
                signal.raise_signal(signal.SIGINT)
            time.sleep(0.01)

    signal.signal(signal.SIGINT, handle)
    presser = threading.Thread(target=press)
    presser.start()
    try:
        call(*arguments)
    except KeyboardInterrupt:
        return True
    finally:
        armed = False
        presser.join()
    return False
