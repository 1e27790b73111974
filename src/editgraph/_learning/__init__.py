"""Matrices and costs estimated from examples, behind the `train` methods of `Matrix` and `Costs`.

Training aligns its examples in batches, so this may import `_batch` and every layer below that.
"""
