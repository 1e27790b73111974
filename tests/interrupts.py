"""Ctrl-C in the middle of a call, however busy the machine is. For a process of its own."""

import signal
import threading
import time
import traceback

# Of processor time: by the clock, a call that waits for a core might not have begun.
SECONDS_OF_WORK = 0.2


def could_lose_an_exception(frame):
    """Imports swallow what a handler raises, and `Thread.start` can turn it into another error."""
    return any(
        each.f_code.co_filename.startswith("<frozen importlib")
        or each.f_code is threading.Thread.start.__code__
        for each, _ in traceback.walk_stack(frame)
    )


def is_stopped_by_ctrl_c(call, *arguments):
    """Raise one KeyboardInterrupt in a call that is under way, and return whether it came out."""
    due, armed = time.process_time() + SECONDS_OF_WORK, True

    def handle(number, frame):
        nonlocal armed
        if not could_lose_an_exception(frame) and armed:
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
