"""Patterns in many reads, or in a few long texts."""

import editgraph as eg
from fuzzing.bulk import inputs
from fuzzing.bulk.partners import add_one_by_one
from fuzzing.checks import Size, has_replacements, paths
from fuzzing.matches import has_strands, merged, places

# What a round may spend, and what a pair costs beyond its table, both in cells of the reference.
BUDGET = 2_000_000
PAIR_CELLS = 3000
SYMBOL_CELLS = 40  # for each pattern, as a loose bound finds a match every few symbols
LONGEST_PATTERN = 300
# The most copies of a pattern in a text, and the longest stretch between two.
READS = [(1, 5), (1, 10), (1, 20), (2, 40), (3, 200)]
LONG_TEXTS = [(20, 2000), (60, 8000)]


def texts_with(stock, patterns, most_copies, widest):
    """Yield texts of near copies of the patterns between unrelated stretches. Some start or end within a copy."""
    rng = stock.rng
    while True:
        parts = [stock.fresh(rng.randint(0, widest))]
        for _ in range(rng.randint(0, most_copies)):
            parts += stock.edited(rng.choice(patterns)), stock.fresh(rng.choice([0, rng.randint(0, widest)]))
        text, cut = "".join(parts), rng.randint(0, widest)
        yield rng.choice([text, text, text[cut:], text[:-cut]])


def add_checks(draw):
    rng, scene, model = draw.rng, draw.scene, draw.model
    stock = inputs.Stock(rng, scene.alphabet, min(scene.longest, LONGEST_PATTERN))
    is_quick = scene.longest >= inputs.LONGEST_IN_SCALARS
    # Under a free replacement each end is traced from the text's start, which in a long text takes many minutes.
    shapes = READS if has_replacements(model) else READS + LONG_TEXTS
    shape = rng.choice(shapes) if is_quick else (1, stock.longest // 2)
    counts = [1, 2, 5, 17] if is_quick and shape in READS else [1, 1, 2]
    patterns = [stock.fresh() for _ in range(rng.choice(counts))]
    both_strands = has_strands(scene) and rng.random() < 0.5
    sources = patterns + list(map(eg.dna.reverse_complement, patterns)) if both_strands else patterns
    rows, overhead = sum(len(each) + SYMBOL_CELLS for each in sources), PAIR_CELLS * len(sources)
    budget = BUDGET * inputs.budget_share(draw) / (1 if inputs.needs_no_table(model) else 4)
    texts = inputs.take(texts_with(stock, sources, *shape), lambda text: len(text) * rows + overhead, budget)

    options = {"both_strands": True} if both_strands else {}
    if rng.random() < 0.8:
        copy_and_pattern = map(scene.spell, (stock.edited(patterns[0]), patterns[0]))
        value = draw.value_of(*copy_and_pattern, model, mode="infix")
        options["max_distance" if draw.minimise else "min_score"] = draw.bound_near([value])
    if scene.longest > 16 and not has_replacements(model) and rng.random() < 0.2:
        options["min_overlap"] = rng.choice([3, 8])
    sides = [side if both_strands else inputs.for_reference(scene, side) for side in (texts, patterns)]
    found = [[eg.find(text, pattern, model, **options) for pattern in sides[1]] for text in sides[0]]

    pairs = [(text, pattern) for text in texts for pattern in patterns]
    expected = [paths(matches) for own in found for matches in own]
    add_one_by_one(draw, "find", lambda lists: list(map(paths, lists)), expected, eg.find, pairs, **options)
    given = [inputs.collection(rng, scene, side) for side in (texts, patterns)]
    options |= {"size": Size.rectangle(texts, patterns), "workers": inputs.random_workers(rng)}
    options["inputs"] = lambda at: (texts[at], patterns)
    draw.add("find_many", places, list(map(merged, found)), eg.find_many, *given, model, **options)
