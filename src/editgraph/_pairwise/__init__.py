"""The public functions on one pair of sequences."""
