"""Many pairs at once: each with its partner, or every query with every target.

May import `base`, `vector`, `reference` and `pair`.
"""
