"""Searching a `Database`: its hits, their significance, and a search in parts."""
