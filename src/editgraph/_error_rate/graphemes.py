"""Text cut into letters with their combining marks."""

from __future__ import annotations

import re
import unicodedata

# Over the kinds of a text's characters: a flag, emoji that are joined, or anything with its marks.
_CLUSTER = re.compile(r"(?:FF|E(?:M*JE)*|.)[MJ]*")


class _Kinds(dict[int, str]):
    def __missing__(self, code: int) -> str:
        category = unicodedata.category(chr(code))
        is_modifier = code == 0x200C or 0x1F3FB <= code <= 0x1F3FF or 0xE0020 <= code <= 0xE007F
        if category[0] == "M" or is_modifier:  # The non-joiner, skin tones, and the tags of regional flags.
            kind = "M"
        elif code == 0x200D:
            kind = "J"
        elif 0x1F1E6 <= code <= 0x1F1FF:
            kind = "F"
        else:
            # Emoji newer than this Python's tables have no category yet.
            kind = "E" if category == "So" or 0x1F000 <= code <= 0x1FAFF else "."
        self[code] = kind
        return kind


_KINDS = _Kinds()


def graphemes(text: str) -> str | tuple[str, ...]:
    """Return the composed text, cut up only if some grapheme is still several code points."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    kinds = text.translate(_KINDS)
    if not any(kind in kinds for kind in "MJF"):
        return text
    return tuple(text[found.start() : found.end()] for found in _CLUSTER.finditer(kinds))
