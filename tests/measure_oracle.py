"""Each `Measure` in plain Python, from its definition. The texts are prepared already."""

import math
import re
from collections import Counter
from functools import cache, lru_cache


@lru_cache(256)
def _places(text):
    places = Counter()
    for at, symbol in enumerate(text):
        places[symbol] |= 1 << at
    return places


def common_length(a, b):
    """Allison and Dix: a column of the table is one integer, with a bit for each row in which it rises."""
    places, rises = _places(a), 0
    for y in b:
        either = rises | places.get(y, 0)
        rises = either & ~(either - (rises << 1 | 1))
    return rises.bit_count()


def ratio(a, b):
    return 2 * common_length(a, b) / (len(a) + len(b)) if a or b else 1.0


def partial_ratio(a, b):
    """The shorter text slides over the longer, and may hang over either end. Of equal lengths, each does."""
    if not a or not b:
        return float(a == b)
    return max(
        ratio(short, long[max(start, 0) : start + len(short)])
        for short, long in ((a, b), (b, a))
        if len(short) <= len(long)
        for start in range(1 - len(short), len(long))
    )


def _sorted(some_words):
    return " ".join(sorted(some_words))


def token_sort_ratio(a, b):
    return ratio(_sorted(a.split()), _sorted(b.split()))


def token_set_ratio(a, b):
    first, second = set(a.split()), set(b.split())
    if not first or not second:
        return 0.0
    shared = sorted(first & second)
    whole_a, whole_b = (" ".join(shared + sorted(each.difference(shared))) for each in (first, second))
    return max(ratio(whole_a, whole_b), ratio(" ".join(shared), whole_a), ratio(" ".join(shared), whole_b))


def _partial_token_ratio(a, b):
    first, second = a.split(), b.split()
    if not set(first).isdisjoint(second):
        return 1.0
    return max(partial_ratio(_sorted(form(first)), _sorted(form(second))) for form in (list, set))


def wratio(a, b):
    if not a or not b:
        return 0.0
    short, long = sorted(map(len, (a, b)))
    if long < 1.5 * short:
        by_words = max(token_sort_ratio(a, b), token_set_ratio(a, b))
        return max(ratio(a, b), 0.95 * by_words)
    scale = 0.9 if long <= 8 * short else 0.6
    return max(ratio(a, b), scale * partial_ratio(a, b), 0.95 * scale * _partial_token_ratio(a, b))


def jaro(a, b):
    if not a or not b:
        return float(a == b)
    reach, taken, of_b = max(max(len(a), len(b)) // 2 - 1, 0), set(), []
    for j, y in enumerate(b):
        near = range(max(j - reach, 0), min(j + reach + 1, len(a)))
        if (i := next((i for i in near if a[i] == y and i not in taken), None)) is not None:
            taken.add(i)
            of_b.append(y)
    if not taken:
        return 0.0
    swaps = sum(a[i] != y for i, y in zip(sorted(taken), of_b, strict=True)) // 2
    return (len(taken) / len(a) + len(taken) / len(b) + (len(taken) - swaps) / len(taken)) / 3


def jaro_winkler(a, b):
    prefix = max(length for length in range(min(len(a), len(b), 4) + 1) if a[:length] == b[:length])
    value = jaro(a, b)
    return value + prefix * 0.1 * (1 - value) if value > 0.7 else value


NAMED = {
    each.__name__: each
    for each in (ratio, partial_ratio, token_sort_ratio, token_set_ratio, wratio, jaro, jaro_winkler)
}


class Fitted:
    """`Measure.fit` of collections of texts, in which a space parts words and a tab parts cells."""

    def __init__(self, *collections):
        self.counts = [
            (Counter(f for text in each for f in self._features(text)), len(each)) for each in collections
        ]
        self.vector = cache(self._vector)
        self.size = sum(map(len, collections))
        self.ample = 1.5 * sum(_total(self.vector(text)) for each in collections for text in each) / self.size

    @staticmethod
    def _of_word(word):
        return [(word,), *(f" {word} "[at : at + 3] for at in range(len(word)))]

    def _features(self, text):
        return {feature for word in text.split() for feature in self._of_word(word)}

    def _rarity(self, feature):
        rate = max(max(counts[feature] - 1, 0) / size for counts, size in self.counts) + 1 / (self.size + 1)
        return min(max(-math.log(rate, self.size + 1), 0), 1)

    def _own(self, feature):
        counts = [counts[feature] for counts, _ in self.counts if counts[feature]]
        own = 2 ** self._rarity(feature) / self.size ** (((len(counts) <= 1) + (sum(counts) <= 1)) / 8)
        return (
            own
            * (2 if re.search("[0-9]", "".join(feature)) else 1)
            / (4 if isinstance(feature, tuple) else 1)
        )

    def _vector(self, text):
        masses = Counter()
        for cell in map(str.split, text.split("\t")):
            for word in cell:
                share = 8 ** self._rarity((word,)) / len(word) ** (2 / 3) / len(cell) ** (1 / 4)
                for feature in self._of_word(word):
                    masses[feature] += share * self._own(feature)
        return {f: min(max(math.floor(128 * math.sqrt(mass) + 0.5), 1), 65535) for f, mass in masses.items()}

    def __call__(self, a, b):
        first, second = self.vector(a), self.vector(b)
        dot = sum(weight * second.get(feature, 0) for feature, weight in first.items())
        totals = _total(first), _total(second)
        doubt = math.prod(max(1, self.ample / total) ** (1 / 4) for total in totals)
        return dot / (dot + doubt * max(0, math.sqrt(math.prod(totals)) - dot))


def _total(vector):
    return sum(weight * weight for weight in vector.values())
