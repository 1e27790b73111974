"""The public functions on one pair of sequences. Each checks its arguments, encodes, and runs a kernel.

May import `dna`, `_engine`, `_alignment`, `_inputs`, `_models` and `_kernels`.
"""
