"""Users' text, made unable to break a row or to command a terminal or a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Callable

from editgraph._files.warning import warn

# Controls, line separators, bidirectional overrides, and the stand-ins for undecodable bytes.
_UNSAFE = r"\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff"
_UNSAFE_CHARACTER = re.compile(f"[{_UNSAFE}]")
# CSV readers take an opening quote as the start of a field that runs on over tabs and lines.
_UNSAFE_IN_FIELD = re.compile(rf'[\\{_UNSAFE}]|^"')
FORMULA_SIGNS = "-=+@＝＋－＠"  # Some spreadsheets take the full-width ones too.
_PLAIN_NUMBER = r"[-+][.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?%?"
_SEPARATORS = ",;\t\n"


def formula_starts(delimiter: str) -> re.Pattern[str]:
    """Return a pattern for the character before each formula, in cells that each have a NUL in front.

    A spreadsheet may strip a cell first, or split it at another separator than the file's own. A plain number and a
    sign alone are harmless.
    """
    others = _SEPARATORS.replace(delimiter, "")
    whole_cell = rf"\0(?=\s*[{FORMULA_SIGNS}]\s*[^\s\0])(?!\s*{_PLAIN_NUMBER}\s*(?:\0|\Z))"
    harmless = rf"{_PLAIN_NUMBER} *(?:[\0{others}]|\Z)|. *[{others}]"
    return re.compile(rf'{whole_cell}|[{others}](?=(?:"|[^\S{others}])*(?!{harmless})[{FORMULA_SIGNS}])')


def checked_field(is_for_file: bool) -> Callable[[str], str]:
    """Return `field`. For a file, which a spreadsheet may open, it also warns of the first formula."""
    formula, has_warned = formula_starts("\t"), False

    def checked(text: str) -> str:
        nonlocal has_warned
        if text.isalnum():
            return text
        cell = field(text)
        may_be_formula = cell.lstrip()[:1] in FORMULA_SIGNS or "," in cell or ";" in cell
        if may_be_formula and not has_warned and formula.search(f"\0{cell}"):
            has_warned = True
            warn(
                f"a spreadsheet would run {text[:30]!r} as a formula; import the file as text, or write jsonl"
            )
        return cell

    return checked if is_for_file else field


def visible(text: str) -> str:
    """Return text for people to read, with each unsafe character as Python would escape it."""
    return text if text.isprintable() else _UNSAFE_CHARACTER.sub(_escape, text)


def field(text: str) -> str:
    """Return text for a tab-separated row. Backslashes are doubled, so the escapes can be undone."""
    is_safe = text.isprintable() and "\\" not in text and '"' not in text
    return text if is_safe else _UNSAFE_IN_FIELD.sub(_escape, text)


def safe_json(text: str) -> str:
    """Escape the unsafe characters that JSON itself lets stand."""
    return (
        text if text.isprintable() else _UNSAFE_CHARACTER.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
    )


def _escape(found: re.Match[str]) -> str:
    return r"\x22" if found[0] == '"' else found[0].encode("unicode_escape").decode("ascii")
