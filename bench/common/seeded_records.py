"""Seeded stand-ins for names and addresses, with their scripts, common endings and near repeats."""

from collections.abc import Callable
from random import Random

from bench.common.seeded import CJK, LETTERS, log_normal, mutate, text

CYRILLIC = "".join(map(chr, range(0x430, 0x450)))
ARABIC = "".join(map(chr, range(0x627, 0x63B)))
LEGAL_FORMS = (
    "",
    "",
    " Inc.",
    ", Inc.",
    " Ltd",
    " GmbH",
    " Corporation",
    " Co., Ltd.",
    " Technology Co.,Ltd",
)
STREET_KINDS = ("Road", "Street", "Ave", "Drive", "Blvd", "Industrial Park")


def distinct_names(
    rng: Random, count: int, new_name: Callable[[], str], variants: float, alphabet: str = ""
) -> list[str]:
    """`variants` is the share that is an earlier name with an edit or two, from `alphabet` or its own letters."""
    names, seen = [], set()
    while len(names) < count:
        if names and rng.random() < variants:
            name = rng.choice(names)
            name = mutate(rng, name, min(len(name), rng.randint(1, 2)), alphabet or name + "ae")
        else:
            name = new_name()
        if name and name not in seen:
            seen.add(name)
            names.append(name)
    rng.shuffle(names)
    return names


def _word(rng: Random, median: float = 6, alphabet: str = LETTERS) -> str:
    return text(rng, log_normal(rng, median, 0.35, 2, 30), alphabet).capitalize()


def places() -> list[str]:
    rng = Random("places")

    def place() -> str:
        alphabet = rng.choices((LETTERS, LETTERS + "áéöšł", CYRILLIC, ARABIC, CJK), (62, 12, 12, 7, 7))[0]
        parts = rng.choices((1, 2, 3), (72, 22, 6))[0]
        return " ".join(_word(rng, 3 if alphabet is CJK else 6.5, alphabet) for _ in range(parts))

    return distinct_names(rng, 96_000, place, 0.25)


def firms() -> list[str]:
    rng = Random("firms")
    trades = [_word(rng, 8.5) for _ in range(60)]

    def firm() -> str:
        name = " ".join([_word(rng), *rng.choices(trades, k=rng.choice((0, 0, 0, 1, 1, 1, 1, 2, 2)))])
        name += rng.choice(LEGAL_FORMS)
        return name.upper() if rng.random() < 0.2 else name

    return distinct_names(rng, 12_500, firm, 0.04)


def addresses() -> list[str]:
    rng = Random("addresses")
    towns = [f"{_word(rng, 8)} {_word(rng, 4)} {text(rng, 2, LETTERS).upper()}" for _ in range(1_500)]

    def address() -> str:
        buildings = (
            f"{_word(rng)} {rng.randint(1, 30)}F, " for _ in range(rng.choice((0, 0, 0, 0, 0, 0, 1, 4)))
        )
        street = f"{rng.randint(1, 3_000)} {_word(rng)} {rng.choice(STREET_KINDS)}"
        return f"{''.join(buildings)}{street} {rng.choice(towns)} {rng.randint(10_000, 99_999)}"

    return distinct_names(rng, 13_000, address, 0.05)
