"""One pair. `solve` picks among the kernels here, and `calls` and `shortcut` are the ways in from Python.

May import `base`, `vector` and `reference`.
"""
