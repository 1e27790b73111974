"""Accuracy and time of multiple alignment and consensus."""
