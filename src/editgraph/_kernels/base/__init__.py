"""What every kernel works with: sequences, a model, a pair, a path, scratch memory and settings.

Imports nothing else of the project.
"""
