"""A header for each instruction set. The headers provide `vocabulary.pxi` and hold no algorithm.

The build puts a module of the same name beside each, which is `kernels.pyx` compiled with that header.
"""
