"""Aligned FASTA, Clustal and Stockholm."""
