"""Several sequences: a guide tree, profiles and their alignment, and the exact table in k dimensions.

May import `base` and `vector`.
"""
