"""The sequences that a command line names: files, standard input or literals."""

from editgraph._cli.inputs.entries import Entry, EntryError, Input
from editgraph._cli.inputs.sides import open_inputs
from editgraph._cli.inputs.streams import open_stream

__all__ = ["Entry", "EntryError", "Input", "open_inputs", "open_stream"]
