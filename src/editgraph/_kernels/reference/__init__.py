"""The scalar kernel that every other must equal, and whole tables for all optimal paths and any gap function.

May import `base`.
"""
