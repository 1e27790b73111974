"""Scenes, sequences and containers for large batches.

A text is a str over the scene's alphabet. `members` and `collection` turn texts into what the back ends get, and
`for_reference` into what the reference gets.
"""

import importlib
import itertools
import marshal
import math
from importlib.util import find_spec

import generators as gen
import numpy as np

import editgraph as eg
from editgraph._models.rules import compares_only
from fuzzing.checks import has_replacements
from fuzzing.records import scene_of_names

# The first code point that is too large for each way in which Python stores a str.
WIDTH_LIMITS = 0x80, 0x100, 0x10000, 0x110000
STOCK_LENGTH = 8192
LONGEST = 4096
# How often a batch has each greatest length. The powers of two are where a word, a lane or a buffer is full.
LENGTH_WEIGHTS = {5: 2, 8: 6, 16: 12, 32: 12, 64: 12, 128: 8, 256: 6, 512: 4, 1024: 4, 3000: 2, LONGEST: 1}
LONGEST_IN_SCALARS = 256

MANY_CHARACTERS = "".join(map(chr, range(0x4E00, 0x4F10)))
_TEXT_ALPHABETS = [
    "ab",
    "ACGT",
    "abcdefghijklmnopqrstuvwxyz 0123",
    "abcde\0\x7f\x80éÿ",
    "abcdeéяжš語😀😁",
    # These agree with "a" or "b" in their lowest seven, eight or sixteen bits, or hold the same bytes.
    "abáâšŢ\u6100\u6161\U00010061\U00010062",
    "abcé" + MANY_CHARACTERS + "".join(map(chr, range(0x1F600, 0x1F640))),
]
_BYTE_ALPHABETS = ["ACGT", "ab\0\x7f\x80\xff", "".join(map(chr, range(256)))]
# Each pair of neighbours has the same hash, or nearly the same content.
_TOKENS = [-1, -2, 0, 2**61 - 1, "a", b"a", (1, 2), (2, 1), 1, 2**64 + 1, "", "é", 1000, 0.5]
# These agree in their lowest 8, 16, 32 or 64 bits, or in their hashes.
_INTEGERS = [0, 1, 256, 257, -1, -2, 2**16, 2**32, 2**32 + 1, 2**61, 2**63, -(2**63), 2**64, *range(300, 600)]
# Words that differ only late, and that are stored in every width. In UTF-8, "à" and "ą" end in the number of a space.
WORDS = [
    f"{stem}{end}"
    for end in ("", "s", "é", "語", "😀", "à", "ą", "\u200b", "\x1b", *range(50))
    for stem in ("a", "the", "x" * 7, "y" * 16)
]
UNIT_COSTS = [*[None] * 4, *map(eg.Costs.preset, ["levenshtein", "osa", "osa", "osa", "indel", "indel"])]
# All that these ask of two symbols is whether they are equal.
_EQUALITY_MODELS = [
    *UNIT_COSTS,
    eg.Costs(substitute=2),
    eg.Costs(2, 2, 2),
    eg.Costs(2, 3, 4),
    eg.Costs(1, 1, 1.5),
    eg.Scoring(match=0, mismatch=-1, gap_extend=1),
    eg.Scoring(match=2, mismatch=-3, gap_open=4, gap_extend=1),
]


class Shouted(gen.Text):
    """Equal to its lower case, which a kernel would miss if it compared the characters of a subclass."""

    def __eq__(self, other):
        return self.lower() == (other.lower() if isinstance(other, Shouted) else other)

    def __ne__(self, other):
        return not self == other

    def __hash__(self):
        return hash(self.lower())


def _copied(tokens):
    """Equal tokens that are new objects, whose hashes are yet to be computed."""
    without_sharing = 2
    return marshal.loads(marshal.dumps(list(tokens), without_sharing))


def _twins(token):
    """Return objects of other types that equal the token."""
    if type(token) is str:
        return gen.Text(token), Shouted(token.upper())
    if type(token) is int and abs(token) <= 2**32:
        return float(token), bool(token) if token in (0, 1) else np.int64(token)
    return token, token


def _disguised(tokens):
    """The first tokens keep their type, so that a kernel meets the others when it is under way."""
    return [token if at % 5 < 3 else _twins(token)[at % 2] for at, token in enumerate(tokens)]


def _with_last_disguised(tokens):
    return (*tokens[:-1], _twins(tokens[-1])[len(tokens) % 2]) if tokens else ()


def unit_scene(rng, models=_EQUALITY_MODELS):
    """The models and inputs that have the most kernels of their own."""
    model = rng.choice(models)
    kind = rng.choices(["text", "bytes", "words", "integers", "objects"], [8, 2, 3, 2, 1])[0]
    if kind == "text":
        return gen.Scene(model, rng.choice(_TEXT_ALPHABETS), str, [*[str] * 12, gen.Text, list], math.inf)
    if kind == "bytes":
        forms = [*[bytes] * 5, bytearray]
        return gen.Scene(
            model, rng.choice(_BYTE_ALPHABETS), lambda text: text.encode("latin-1"), forms, math.inf
        )
    tokens = {"words": WORDS, "integers": _INTEGERS, "objects": _TOKENS}[kind]
    tokens = tokens[: rng.choice([2, 4, 9, 20, len(tokens)])]
    by_letter = {chr(0x100 + index): token for index, token in enumerate(tokens)}
    forms = [*[list, tuple, _copied] * 2, _disguised, _with_last_disguised]
    return gen.Scene(model, "".join(by_letter), lambda text: tuple(map(by_letter.get, text)), forms, math.inf)


def replacing_scene(rng):
    """The alphabets are so small that the rules often apply."""
    alphabet, prices = rng.choice(["ab", "abc", "aé語😀"]), rng.choice([[1], [1, 2, 3], [0.25, 0.5, 1, 2]])
    stretches = ["".join(rng.choices(alphabet, k=rng.choice([1, 1, 2, 2, 3, 4]))) for _ in range(20)]
    keys = [key for key in itertools.pairwise(stretches) if key[0] != key[1]][: rng.choice([1, 3, 20])]
    rules = {key: rng.choice([0, *prices * 5]) for key in keys}
    options = rng.choice([{}, {}, {"transpose": rng.choice(prices)}, {"gap_open": rng.choice(prices)}])
    costs = eg.Costs(*rng.choices(prices, k=3), replace=rules, **options)
    return gen.Scene(costs, alphabet, str, [str, str, gen.Text], math.inf)


def random_scene(rng):
    scene = rng.choices([unit_scene, gen.random_scene, scene_of_names, replacing_scene], [4, 6, 1, 1])[0](rng)
    return scene._replace(
        longest=min(scene.longest, LONGEST_IN_SCALARS if is_scalar(scene.model) else LONGEST)
    )


def is_scalar(model):
    """Under these, one pair takes every back end as long as it takes the reference."""
    if model in _EQUALITY_MODELS:
        return False
    return model._rules.scale is None or model._rules.transpose is not None or has_replacements(model)


def budget_share(draw):
    """Slow models get smaller batches."""
    model = draw.model
    if model is not None and model._rules.gaps.function is not None:
        return draw.scale / 500
    if model is not None and model._rules.opaque:
        return draw.scale / 50
    return draw.scale / 3 if is_scalar(model) else draw.scale


def random_mode(draw):
    return "global" if draw.rng.random() < 0.3 else gen.random_mode(draw.rng, draw.model)[0]


def random_workers(rng):
    return rng.choice([1] * 7 + [3])


def needs_no_table(model):
    """Whether a call on one pair is about as quick as a pair of a batch."""
    return model is None or (compares_only(model._rules) and model._rules.gaps.function is None)


class Stock:
    """Texts that are cut from a few random strings and changed by slicing, with no loop over their symbols."""

    def __init__(self, rng, alphabet, longest, length_weights=LENGTH_WEIGHTS):
        self.rng = rng
        self.longest = min(rng.choices(list(length_weights), length_weights.values())[0], longest)
        self.lengths = self._random_lengths()
        self.edit_counts = rng.choice(
            [[0, 1, 1, 2, 3], [1, 2, 3, 5, 8], [1, 3, self.longest // 8, self.longest // 3]]
        )
        self.unrelated_share = rng.choice([0, 0.1, 0.1, 0.6])
        # With the narrow parts of the alphabet, one list or one pair holds strs of different widths.
        parts = dict.fromkeys("".join(x for x in alphabet if ord(x) < limit) for limit in WIDTH_LIMITS)
        alphabets = [part for part in parts if part] if rng.random() < 0.7 else [alphabet]
        self.strings = ["".join(rng.choices(each, k=STOCK_LENGTH)) for each in alphabets]
        if rng.random() < 0.3:
            unit = "".join(rng.choices(alphabet, k=rng.randint(1, 7)))
            self.strings.append(gen.mutated(rng, unit * (STOCK_LENGTH // len(unit)), alphabet, 0.05))

    def _random_lengths(self):
        longest = self.longest
        every, edges = range(longest + 1), [length for length in gen.EDGE_LENGTHS if length <= longest + 1]
        few_long = [*range(min(longest, 20))] * 2 + [longest]
        return self.rng.choice([every, every, range(longest - 2, longest + 3), [longest], edges, few_long])

    def fresh(self, length=None):
        length = self.rng.choice(self.lengths) if length is None else length
        string = self.rng.choice(self.strings)
        start = int(self.rng.random() * (len(string) - length))
        return string[start : start + length]

    def edited(self, text, count=None, long_share=0.1):
        """The edits lie anywhere, or within one stretch, which leaves long equal ends."""
        rng, random = self.rng, self.rng.random
        width = len(text) if random() < 0.6 else int(random() * (len(text) + 1))
        first = int(random() * (len(text) - width + 1))
        for _ in range(rng.choice(self.edit_counts) if count is None else count):
            at, kind = first + int(random() * (width + 1)), random()
            size = 1 + int(random() * self.longest / 4) if random() < long_share else 1
            if kind < 0.3:
                text = text[:at] + self.fresh(1) + text[at + 1 :]
            elif kind < 0.55:
                text = text[:at] + self.fresh(size) + text[at:]
            elif kind < 0.8:
                text = text[:at] + text[at + size :]
            else:
                text = text[:at] + text[at : at + 2][::-1] + text[at + 2 :]
        return text

    def relative(self, text):
        """Mostly a near copy, and else one of a part, with flanks or with a long gap, or an unrelated text."""
        rng = self.rng
        if rng.random() < self.unrelated_share:
            return self.fresh()
        kind = rng.random()
        if kind < 0.1:
            start = rng.randint(0, len(text))
            text = text[start : rng.randint(start, len(text))]
        elif kind < 0.2:
            before, after = (self.fresh(rng.randint(0, self.longest // 3)) for _ in range(2))
            text = before + text + after
        elif kind < 0.3:
            start, end = sorted(rng.randint(0, len(text)) for _ in range(2))
            return self.edited(text[:start] + text[end:], rng.choice([0, 0, 1, 3]))
        return self.edited(text)

    def pairs(self):
        while True:
            a = self.fresh()
            b = self.relative(a)
            yield (a, b) if self.rng.random() < 0.5 else (b, a)

    def family(self):
        """Yield texts in clusters of every size."""
        texts, new_share = [self.fresh()], self.rng.choice([0.02, 0.2, 0.5])
        while True:
            yield texts[-1]
            texts.append(
                self.fresh() if self.rng.random() < new_share else self.relative(self.rng.choice(texts))
            )


def take(items, cost_of, budget):
    """Return the items up to the one that spends the budget."""
    taken = []
    for item in items:
        taken.append(item)
        budget -= cost_of(item)
        if budget <= 0:
            break
    return taken


def numbered(alphabet, texts):
    """Return the texts with each symbol's place in the alphabet, in bytes if those can hold it."""
    places = {ord(symbol): place for place, symbol in enumerate(alphabet)}
    texts = [text.translate(places) for text in texts]
    return [text.encode("latin-1") for text in texts] if len(alphabet) <= 256 else texts


def for_reference(scene, texts):
    """The reference shares the code that reads strs and numbers tokens, so it gets that done where it can."""
    if scene.model in _EQUALITY_MODELS:
        return numbered(scene.alphabet, texts)
    return list(map(scene.spell, texts))


def members(rng, scene, texts):
    """Mostly all in one form, as the kernels that read a list in place need."""
    forms = [rng.choice(scene.forms)] if rng.random() < 0.8 else scene.forms
    return [form(scene.spell(text)) for form, text in zip(itertools.cycle(forms), texts)]


def collection(rng, scene, texts):
    given = members(rng, scene, texts)
    if rng.random() < 0.1:
        return eg.Database(given)
    # NumPy pads with zeros, and UTF-8 has no surrogates.
    if {"\0", "\ud800"} & set(scene.alphabet):
        return rng.choice([list, list, tuple])(given)
    return column(rng, given)


def column(rng, given):
    """Return the members in any container that holds them. Without its library, that is a list."""
    kind = rng.choices(["list", "tuple", "numpy", "pyarrow", "polars"], [9, 2, 2, 3, 2])[0]
    layout, types = rng.randrange(3), set(map(type, given))
    if kind == "tuple":
        return tuple(given)
    if kind == "list" or types not in ({str}, {bytes}) or not find_spec(kind):
        return given
    if kind == "numpy":
        text_dtypes = "U", "O", "T" if hasattr(np, "strings") else "U"
        # An array of dtype S1 would be one sequence.
        return np.array(given, text_dtypes[layout] if types == {str} else f"S{max(map(len, given)) + 2}")
    library, cut = importlib.import_module(kind), len(given) // 3
    if kind == "polars":
        series = library.Series(given)
        return library.concat([series[:cut], series[cut:]], rechunk=False) if layout else series
    name = ["{}", "large_{}", "{}_view"][layout].format("string" if types == {str} else "binary")
    array = library.array(given, getattr(library, name)())
    return library.chunked_array([array[:cut], array[cut:]]) if len(given) % 2 else array
