"""The public functions on many pairs."""
