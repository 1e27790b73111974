"""Matrices and costs estimated from examples."""
