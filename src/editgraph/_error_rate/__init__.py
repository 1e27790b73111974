"""Word and character error rates, pooled over a corpus."""
