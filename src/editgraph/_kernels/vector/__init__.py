"""The vector kernels: one source, and a module for each instruction set."""
