"""The filled table of one pair, and its views as text and HTML."""
