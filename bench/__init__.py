"""Benchmarks of editgraph against its fastest peers. See README.md in this directory."""
