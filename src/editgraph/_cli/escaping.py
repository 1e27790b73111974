"""Users' text, made unable to break a row or to command a terminal."""

from __future__ import annotations

import re

# Controls, line separators, bidirectional overrides, and the stand-ins for undecodable bytes.
_UNSAFE = r"\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff"
_UNSAFE_CHARACTER = re.compile(f"[{_UNSAFE}]")
# CSV readers take an opening quote as the start of a field that runs on over tabs and lines.
_UNSAFE_IN_FIELD = re.compile(rf'[\\{_UNSAFE}]|^"')


def visible(text: str) -> str:
    """Return text for people to read, with each unsafe character as Python would escape it."""
    return text if text.isprintable() else _UNSAFE_CHARACTER.sub(_escape, text)


def field(text: str) -> str:
    """Return text for a tab-separated row. Backslashes are doubled, so the escapes can be undone."""
    is_safe = text.isprintable() and "\\" not in text and '"' not in text
    return text if is_safe else _UNSAFE_IN_FIELD.sub(_escape, text)


def safe_json(text: str) -> str:
    """Escape the unsafe characters that JSON itself lets stand."""
    return _UNSAFE_CHARACTER.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _escape(found: re.Match[str]) -> str:
    return r"\x22" if found[0] == '"' else found[0].encode("unicode_escape").decode("ascii")
