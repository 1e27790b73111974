"""A `Matrix` as NCBI text, CSV or TSV. Imported when a matrix is first read, written or printed.

May import `_files` and the checks and symbols of `_models`.
"""
