"""A module for each command. Its `add_command` adds the flags, and sets `run` to the function that does the work."""
