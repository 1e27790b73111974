"""One pair. `calls` and `shortcut` are the ways in from Python, and `solve` picks the kernel.

    few_edits   unit edits under a small bound
    gapless     models that forbid gaps
    short       pairs too short to repay setting up vectors
    wavefront   nearly equal pairs
    tiles       pairs of any length, pruned to a band
    backtrace   the path, read from the scores that those leave

May import `base`, `vector` and `reference`.
"""
