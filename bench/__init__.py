"""Benchmarks of editgraph against its fastest peers. See README.md in this directory."""

import os

# The peers written in Rust read these when they start, and would otherwise use every core.
os.environ["RAYON_NUM_THREADS"] = os.environ["POLARS_MAX_THREADS"] = "1"
