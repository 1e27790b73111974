"""A Griffe extension for docstrings that describe several arguments at once, as in `a, b: Two strings`."""

import re
from typing import Any

import griffe

SEVERAL_NAMES = re.compile(r"^ {4}\w+(?:, \w+)+:", re.MULTILINE)


class SharedDescriptions(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **others: Any) -> None:
        # Griffe would take whatever follows an ordinary space for the argument's type.
        if obj.docstring:
            obj.docstring.value = SEVERAL_NAMES.sub(
                lambda names: names[0].replace(", ", ",\N{NO-BREAK SPACE}"), obj.docstring.value
            )
