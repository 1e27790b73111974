"""The checks of `fuzz.py`. Each subject is a module whose `add_checks` adds to a `Round`."""
