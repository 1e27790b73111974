"""Two sets of packed sequences in the same codes, with a model's tables for them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import count, repeat
from typing import Any, NamedTuple

import numpy as np

from editgraph._engine.model_numbers import CharacterCodes, build_tables, cached_tables
from editgraph._inputs.packing import check_mix, name_at, pack
from editgraph._inputs.sequences import SequenceLike
from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed
from editgraph._models.profile import Positions
from editgraph._models.rules import Rules, compares_only, warn_of_idle_rules
from editgraph._models.symbols import is_character, unknown_symbol
from editgraph._models.symbols.spelling import call_spelling, checked_spelling

_CACHED_ENCODINGS = 4
BYTE_VALUES = 256
LARGEST_INT32 = 2**31 - 1
_ASCII_VALUES = 128
_ASCII = "".join(map(chr, range(_ASCII_VALUES)))
_SHORT_VALUES = 1 << 16

Names = list[str] | str


class Encoded(NamedTuple):
    a: Packed
    b: Packed
    tables: Tables


class Alphabet(NamedTuple):
    """The symbols of one `Packed` as a model sees them."""

    rules: Rules
    listed: dict[Hashable, int]
    others: dict[Hashable, int]
    codes: list[int]  # those in use
    folded: list[Hashable]  # for each of them
    recodings: dict[int, Packed]  # by the number of listed codes


def encode_pair(
    a: SequenceLike,
    b: SequenceLike,
    rules: Rules,
    gap_penalties: Sequence[float] | None = None,
    names: tuple[str, str] = ("a", "b"),
) -> Encoded:
    """Encode two sequences. The first entry of `.a` is `a`, and the last entry of `.b` is `b`."""
    if compares_only(rules) and gap_penalties is None:
        both = pack([a, b], list(names))
        check_mix(both, both)
        tables = cached_tables(rules, (), True)
        if _keeps_its_codes(both, tables):
            return Encoded(both, both, tables)
    elif Positions in rules.compiled:
        from editgraph._engine.profiles import encode_ascii_with_profile

        if (encoded := encode_ascii_with_profile(a, b, rules)) is not None:
            return encoded
    name_a, name_b = [names[0]], [names[1]]
    return encode(pack([a], name_a), pack([b], name_b), rules, (name_a, name_b), gap_penalties)


def encode(
    a: Packed,
    b: Packed,
    rules: Rules,
    names: tuple[Names, Names],
    gap_penalties: Sequence[float] | None = None,
) -> Encoded:
    """Bring two packs to the same codes. The longer one's recoding is cached, for databases."""
    check_mix(a, b)
    if Positions in rules.compiled:
        from editgraph._engine.profiles import encode_with_profile

        return encode_with_profile(a, b, rules, names)
    if rules.beyond_text and _is_read_as_text(a, b, rules):
        warn_of_idle_rules(rules)
    swap = b.total > a.total
    if compares_only(rules) and gap_penalties is None:
        tables = cached_tables(rules, (), True)
        if a.shares_bytes_with(b):
            return Encoded(a, b, tables)
        if _keeps_its_codes(a, tables) and _keeps_its_codes(b, tables):
            other = _in_codes_of(b, a) if swap else _in_codes_of(a, b)
            if other is not None:
                return Encoded(other, b, tables) if swap else Encoded(a, other, tables)
    alphabet_a, alphabet_b = alphabets(a, b, rules, names)
    main, minor = (alphabet_b, alphabet_a) if swap else (alphabet_a, alphabet_b)
    listed = list(main.listed) + [symbol for symbol in minor.listed if symbol not in main.listed]
    codes = {symbol: code for code, symbol in enumerate(listed)}
    size = len(listed) + len(main.others)
    for symbol in minor.others:
        code = main.others.get(symbol)
        codes[symbol] = size if code is None else len(listed) + code
        size += code is None

    key = len(listed) if main.others else 0
    large = main.recodings.get(key)
    if large is None:
        own = [main.listed[x] if x in main.listed else len(listed) + main.others[x] for x in main.folded]
        large = _recoded(b if swap else a, main, own, key + len(main.others) if key else len(set(own)))
        main.recodings.clear()
        main.recodings[key] = large
    small = large if a is b else _recoded(a if swap else b, minor, [codes[x] for x in minor.folded], size)

    # Ambiguity codes are recognised as unit costs by how they treat an ordinary symbol.
    has_others = size > len(listed) or (rules.same is not None and not rules.opaque)
    if rules.opaque or gap_penalties is not None:
        sides = (alphabet_a.listed, alphabet_b.listed)
        tables = build_tables(rules, listed, has_others=has_others, sides=sides, gap_penalties=gap_penalties)
    else:
        tables = cached_tables(rules, listed, has_others)
    return Encoded(small, large, tables) if swap else Encoded(large, small, tables)


def encode_by_characters(a: Packed, b: Packed, rules: Rules) -> Encoded | None:
    """Encode strs at once, in the tables that the model has for all text. Return None if those will not do."""
    if CharacterCodes not in rules.compiled:
        rules.compiled[CharacterCodes] = _character_codes(rules)
    if (characters := rules.compiled[CharacterCodes]) is None:
        return None
    # The numbers of symbols that do not occur must not widen the type of a result, nor overflow.
    if characters.tables.magnitude * (a.longest + b.longest + 2) >= LARGEST_INT32:
        return None
    first, second = a.coded_by(characters), b.coded_by(characters)
    return None if first is None or second is None else Encoded(first, second, characters.tables)


def _character_codes(rules: Rules) -> CharacterCodes | None:
    if rules.opaque or rules.gaps.function or rules.beyond_text or Positions in rules.compiled:
        return None
    if rules.replacements:  # Some options are refused only where a rule's symbols occur.
        return None
    characters = CharacterCodes(rules)
    tables = characters.tables
    # The forbidden gap of a symbol that does not occur must not turn whole numbers into floats.
    return None if tables is None or (tables.floating and rules.scale is not None) else characters


def unusual_symbols(packed: Packed) -> Any:
    """Return the distinct symbols, but of text in bytes only those beyond ASCII."""
    if packed.is_wide:
        return list(map(chr, packed.codes_present()))
    return packed.extras if packed.symbols is None else packed.symbols


def _is_read_as_text(a: Packed, b: Packed, rules: Rules) -> bool:
    """Bytes may be any small codes, so they count only under a model that also lists characters."""
    if a.has_tokens or b.has_tokens:
        return False
    return not (a.has_bytes or b.has_bytes) or any(map(is_character, rules.listed))


def _keeps_its_codes(packed: Packed, tables: Tables) -> bool:
    """Scores other than unit edits want codes that fit 16 bits, which high code points do once renumbered."""
    return not packed.is_wide or packed.alphabet < _SHORT_VALUES or tables.counts_edits


def _in_codes_of(main: Packed, minor: Packed) -> Packed | None:
    """For a model that looks into no symbol. Return None if both are better given new codes."""
    if main is minor or (main.is_wide and minor.is_wide):
        return minor
    if main.has_tokens or minor.has_tokens:
        return (
            _in_numbers_of(main, minor)
            if minor.has_tokens and len(main.symbols or ()) > BYTE_VALUES
            else None
        )
    if main.is_wide:
        points = np.frombuffer((_ASCII + minor.extras).encode("utf-32-le", "surrogatepass"), np.uint32)
        return minor.recoded(points, max(main.alphabet, ord(max(minor.extras or " ")) + 1, BYTE_VALUES + 1))
    return None


def _in_numbers_of(main: Packed, minor: Packed) -> Packed:
    """Tokens that `main` lacks get codes after its own."""
    symbols = minor.symbols or []
    known = main.cache.get(_in_numbers_of)
    if known is None:
        known = main.cache[_in_numbers_of] = dict(zip(main.symbols or (), count()))
    codes = np.fromiter(map(known.get, symbols, repeat(-1)), np.int64, len(symbols))
    new = np.flatnonzero(codes < 0)
    codes[new] = main.alphabet + np.arange(len(new), dtype=np.int64)
    return minor.recoded(codes.astype(np.uint32), main.alphabet + len(new))


def alphabets(a: Packed, b: Packed, rules: Rules, names: tuple[Names, Names]) -> tuple[Alphabet, Alphabet]:
    choose = checked_spelling if a.has_bytes and b.has_bytes else call_spelling
    spelling = choose(rules, a.has_text or b.has_text, a.has_tokens or b.has_tokens)
    return _alphabet(a, rules, spelling, names[0]), _alphabet(b, rules, spelling, names[1])


def _alphabet(packed: Packed, rules: Rules, spelling: Sequence[Hashable], names: Names) -> Alphabet:
    # The cached value keeps the rules alive, so their id is not reused.
    key = (id(rules), type(spelling[0]))
    cache: dict[Any, Alphabet] = packed.cache.setdefault(Alphabet, {})
    cached = cache.get(key)
    if cached is not None:
        return cached
    if packed.extras:
        spelling = (*spelling[:_ASCII_VALUES], *packed.extras)
    codes = list(packed.codes_present() if packed.symbols is None else range(len(packed.symbols)))
    symbols = unusual_symbols(packed) if packed.is_wide or packed.has_tokens else [spelling[x] for x in codes]
    folded = symbols if rules.fold is None else list(map(rules.fold, symbols))
    alphabet = Alphabet(rules, {}, {}, codes, folded, {})
    for symbol in folded:
        group = alphabet.listed if rules.opaque or symbol in rules.listed else alphabet.others
        group.setdefault(symbol, len(group))
    if rules.closed and alphabet.others:
        unknown = {code: symbols[at] for at, code in enumerate(codes) if folded[at] in alphabet.others}
        index, position, code = packed.find_first(_dense(dict.fromkeys(unknown, 1), packed.alphabet))
        raise unknown_symbol(unknown[code], name_at(names, index), position, rules.listed)
    if len(cache) >= _CACHED_ENCODINGS:
        cache.clear()
    cache[key] = alphabet
    return alphabet


def _dense(values: dict[int, int], size: int) -> np.ndarray[Any, Any]:
    dense = np.zeros(max(size, 1), np.uint32)
    dense[list(values)] = list(values.values())
    return dense


def _recoded(packed: Packed, alphabet: Alphabet, new_codes: list[int], size: int) -> Packed:
    return packed.recoded(_dense(dict(zip(alphabet.codes, new_codes, strict=True)), packed.alphabet), size)
