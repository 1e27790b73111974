"""Compiled fills and backtraces. They know codes and tables, never a model object."""
