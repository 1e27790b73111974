"""The inner loops. Each `.pxi` is one recurrence over the vocabulary in `isa`, and a `.pxd` says what it takes.

`kernels.pyx` gathers them into the table of `backend.pxd`, through which the drivers call them. May import `base`.
"""
