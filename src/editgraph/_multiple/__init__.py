"""Alignments of several sequences: the checks of their input, the result type, its views and its files.

May import `_batch` and every layer below it.
"""
