"""A pattern in a text: approximate matches, and the longest common substring.

May import `base`, `vector`, `reference` and `pair`.
"""
