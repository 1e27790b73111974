"""A pattern in a text: its approximate `matches`, also over the text's ends, and the longest common `substring`.

May import `base`, `vector`, `reference` and `pair`.
"""
