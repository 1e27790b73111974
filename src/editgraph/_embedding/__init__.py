"""The table of functions that include/editgraph.h declares."""
