"""A header and a module for each instruction set. The headers provide `vocabulary.pxi` and hold no algorithm.

Each module compiles all of `vector` and imports what that does.
"""
