"""Matching records: every filter and container against the dense calculation."""

import math

import generators as gen
import numpy as np
from dense import Dense, best_in_columns, hit_lists, rows

import editgraph as eg
from editgraph._models.measure import MEASURE_NAMES
from fuzzing.checks import Size, flat, flat_with_gaps

_WIDE = "aé" + "".join(map(chr, range(0x4E00, 0x4F10)))
_ACCENTED = "aeéèÉEøo\u0301\u0308"
_PLAIN_COSTS = [
    None,
    None,
    eg.Costs.preset("osa"),
    eg.Costs.preset("indel"),
    eg.Costs(2, 3, 4),
    eg.Costs(1, 1, 0.7, transpose=0.6),
    eg.Costs(1, 1, 1 / 3),
    eg.Costs(1, 2, 2, gap_open=1),
    eg.Costs(insert=math.inf),
    eg.Costs({"a": 0.5}, {"b": 2}, {("a", "b"): 0.3}, transpose=1),
]


def add_checks(draw):
    rng = draw.rng
    scene = draw.scene if draw.minimise and rng.random() < 0.5 else scene_of_names(rng)
    sizes = rng.choice([(1, 40), (40, 1), (3, 3), (20, 20), (9, 70), (70, 9), (0, 5)])
    As, Bs = _collections(rng, scene, sizes)
    options = {"workers": rng.choice([1] * 7 + [3])}
    if rng.random() < 0.25:
        As, Bs = ([None if rng.random() < 0.2 else each for each in side] for side in (As, Bs))
        options["skip_missing"] = True
    _add_two_sides(draw, scene, As, Bs, options)
    _add_one_side(draw, scene, (As + Bs)[-45:], options)
    rng.choice([_add_keys, _add_penalties, _add_fields, _add_measure])(draw, scene, As, Bs, options)


def scene_of_names(rng):
    numbers = rng.choice([{}, {}, {"transpose": 1}, {"substitute": 2}, {"delete": 0.5}])
    costs, alphabet = rng.choice(
        [
            *[(rng.choice(_PLAIN_COSTS), rng.choice(["ab", "ACGT", "abcdefghij", _WIDE]))] * 4,
            (eg.Costs(ignore_accents=True, ignore_case=rng.random() < 0.5, **numbers), _ACCENTED),
            (eg.Costs(iupac=True, **numbers), rng.choice(["ACGT" * 4 + "N", "ACGTUNRYacgt", "ACGTNRYx"])),
        ]
    )
    return gen.Scene(costs, alphabet, str, [str], math.inf)


def _collections(rng, scene, sizes):
    """Copies and near copies of a few sequences, which may all end or begin alike."""
    alphabet, longest = scene.alphabet, min(rng.choice([4, 9, 9, 20, 20, 70, 140]), scene.longest)
    shared = gen.random_sequence(rng, alphabet, rng.choice([0, 0, min(18, scene.longest)]))
    affix = rng.choice([lambda text: text + shared, lambda text: shared + text])
    lengths = [rng.randint(rng.choice([0, longest // 2]), longest) for _ in range(rng.choice([1, 4, 12]))]
    roots = [gen.random_sequence(rng, alphabet, length) for length in lengths]
    pool = [
        scene.spell(affix(gen.mutated(rng, rng.choice(roots), alphabet, rng.choice([0, 0.05, 0.2]))))
        for _ in range(rng.choice([3, 12, 30 if longest < 70 else 12]))
    ]
    return [rng.choices(pool, k=size) for size in sizes]


def _container(rng, scene, sequences, options):
    if rng.random() < 0.4 and all(type(each) is str for each in sequences):
        text = "".join(sequences)
        # NumPy pads with zeros, and its UTF-8 has no surrogates.
        if "\0" not in text and "\ud800" not in text:
            return np.array(sequences, rng.choice(["U", "O"] + ["T"] * hasattr(np, "strings")))
    gaps = [None, math.nan]
    members = [rng.choice(gaps) if each is None else rng.choice(scene.forms)(each) for each in sequences]
    if rng.random() < 0.2:
        return eg.Database(members, skip_missing="skip_missing" in options)
    return rng.choice([list, tuple])(members)


def _dense(As, Bs, costs):
    return Dense(As, Bs, costs, has_similarity=costs is None or not costs._rules.opaque)


def random_bounds(rng, dense):
    """Mostly tight, so that the index serves, and mostly falling exactly on a pair."""

    def among(values, usual):
        best = values[: rng.choice([3, 6, 1000])].tolist()
        return rng.choice(best if best and rng.random() < 0.7 else usual)

    finite = dense.distances < math.inf
    bounds = {"max_distance": among(np.unique(dense.distances[finite]), [0, 1, 2, 3, 2.5])}
    if dense.similarities is not None and rng.random() < 0.6:
        bounds = bounds if rng.random() < 0.4 else {}
        values = np.unique(dense.similarities[finite])[::-1]
        bounds["min_similarity"] = among(values, [0, 0.5, 0.8, 0.9, 1])
    return bounds


def _add_two_sides(draw, scene, As, Bs, options):
    rng, costs, dense = draw.rng, scene.model, _dense(As, Bs, scene.model)
    given = [_container(rng, scene, side, options) for side in (As, Bs)]
    size, limit = Size.rectangle(As, Bs), rng.choice([None, None, 0, 1, 1, 3, 100])
    wanted = {"limit": limit} | (
        {} if limit is not None and rng.random() < 0.3 else random_bounds(rng, dense)
    )
    draw.add("join", rows, dense.join(**wanted), eg.join, *given, costs, size=size, **wanted, **options)

    search = eg.Database(given[0], skip_missing="skip_missing" in options).search_many
    wanted = {"limit": limit} | random_bounds(rng, dense)
    expected = dense.searches(**wanted)
    draw.add(
        "Database.search_many", hit_lists, expected, search, given[1], costs, size=size, **wanted, **options
    )

    values = dense.distances if dense.similarities is None else dense.similarities
    options = options | {"similarity": values is dense.similarities}
    draw.add("cdist", flat_with_gaps, flat_with_gaps(values), eg.cdist, *given, costs, size=size, **options)
    given = [_container(rng, scene, side[: min(values.shape)], options) for side in (As, Bs)]
    size = Size.of(list(zip(As, Bs, strict=False)))
    expected = flat_with_gaps(values.diagonal())
    draw.add("paired", flat_with_gaps, expected, eg.paired, *given, costs, size=size, **options)


def _add_one_side(draw, scene, seqs, options):
    rng, dense = draw.rng, _dense(seqs, seqs, scene.model)
    arguments = _container(rng, scene, seqs, options), scene.model
    options = options | {"size": Size.triangle(seqs)}
    bounds = random_bounds(rng, dense)
    draw.add(
        "close_pairs", rows, dense.close_pairs(**bounds), eg.close_pairs, *arguments, **bounds, **options
    )
    bounds = random_bounds(rng, dense)
    labels = options | {"size": Size.of(seqs)}
    draw.add("groups", flat, dense.groups(**bounds), eg.groups, *arguments, **bounds, **labels)
    labels |= bounds | {"linkage": "centroid"}
    draw.add("groups", flat, dense.centroids(**bounds), eg.groups, *arguments, **labels)
    if dense.similarities is not None:
        expected = flat_with_gaps(dense.similarities[np.triu_indices(len(seqs), 1)])
        draw.add("pdist", flat_with_gaps, expected, eg.pdist, *arguments, similarity=True, **options)


def _add_keys(draw, scene, As, Bs, options):
    rng, keys = draw.rng, [None, *range(draw.rng.choice([1, 3, 12]))]
    by = [rng.choices(keys, k=len(side)) for side in (As, Bs)]
    dense, own = _dense(As, Bs, scene.model), _dense(Bs, Bs, scene.model).by(by[1], by[1])
    wanted = {"limit": rng.choice([None, 1, 3])} | random_bounds(rng, dense)
    expected, size = dense.by(*by).join(**wanted), Size.rectangle(As, Bs)
    draw.add("join", rows, expected, eg.join, As, Bs, scene.model, by=by, size=size, **wanted, **options)
    bounds, linkage = random_bounds(rng, own), rng.choice(["single", "centroid"])
    expected = (own.groups if linkage == "single" else own.centroids)(**bounds)
    options = options | bounds | {"by": by[1], "linkage": linkage, "size": Size.of(Bs)}
    draw.add("groups", flat, expected, eg.groups, Bs, scene.model, **options)


def _add_penalties(draw, scene, As, Bs, options):
    """In a database that has grown."""
    rng, dense, cut = draw.rng, _dense(As, Bs, scene.model), draw.rng.randint(0, len(As))
    penalties = np.array(rng.choices(rng.choice([[0, 1, 2], [0.1, 0.3, 7.5]]), k=len(As)))
    first, second = (
        eg.Database(As[part], penalties=penalties[part], skip_missing=True)
        for part in (slice(cut), slice(cut, None))
    )
    bounds, limit = random_bounds(rng, dense), rng.choice([None, 1, 3])
    expected = best_in_columns(
        dense.within(**bounds)[0], dense.distances + penalties[:, None], limit, dense.distances
    )
    options = options | bounds | {"limit": limit, "size": Size.rectangle(As, Bs)}
    draw.add(
        "Database.search_many", hit_lists, expected, first.add(second).search_many, Bs, scene.model, **options
    )


def _add_fields(draw, scene, As, Bs, options):
    """The rows are repeated until there are enough for some columns to screen them."""
    rng, costs = draw.rng, scene.model or eg.Costs()
    if costs._rules.opaque or not As or max(len(each or "") for each in As + Bs) > 40:
        return
    measure = eg.Measure.fields(dict.fromkeys("xyz", costs), rng.choices([1, 2, 0.3], k=3))
    size = rng.choice([9, 9, 9, 300])
    left, right = ({column: rng.choices([*side, None], k=size) for column in "xyz"} for side in (As, Bs))
    similarities = eg.cdist(left, right, measure, skip_missing=True)
    wanted = {"limit": rng.choice([1, 3]), "min_similarity": rng.choice([0.5, 0.8, 0.95, 1])}
    expected = Dense.of(1 - similarities, similarities).join(**wanted)
    options = options | wanted | {"skip_missing": True, "size": Size.rectangle(As, Bs)}
    draw.add("join", rows, expected, eg.join, left, right, measure, **options)


def _add_measure(draw, _scene, As, Bs, options):
    """Texts of few words, against their values one pair at a time."""
    rng = draw.rng
    alphabet = rng.choice(["ab", "abcdefgh1", _WIDE])
    words = [gen.random_sequence(rng, alphabet, rng.randint(1, rng.choice([3, 8, 40]))) for _ in range(12)]
    As, Bs = (
        [
            None
            if each is None
            else gen.mutated(rng, " ".join(rng.choices(words, k=rng.randrange(6))), alphabet, 0.03)
            for each in side
        ]
        for side in (As, Bs)
    )
    name = rng.choice([*MEASURE_NAMES, None, None])
    measure = eg.Measure(name) if name else eg.Measure.fit(words, As[::2], Bs)

    def dense_of(first, second):
        values = [
            [math.nan if None in (a, b) else eg.similarity(a, b, measure) for b in second] for a in first
        ]
        similarities = np.array(values, float).reshape(len(first), len(second))
        return Dense.of(1 - similarities, similarities)

    cross, own = dense_of(As, Bs), dense_of(Bs, Bs)
    bound = {
        "min_similarity": rng.choice([0, 0.5, 0.8, 1, *own.similarities[own.similarities > 0.3][:9].tolist()])
    }
    wanted = bound | {"limit": rng.choice([None, 1, 3])}
    both = options | {"size": Size.rectangle(As, Bs)}
    draw.add("cdist", flat_with_gaps, flat_with_gaps(cross.similarities), eg.cdist, As, Bs, measure, **both)
    draw.add("join", rows, cross.join(**wanted), eg.join, As, Bs, measure, **wanted, **both)
    expected = Dense.of(cross.similarities, cross.similarities).searches(**wanted)
    search = eg.Database(As, skip_missing=True).search_many
    draw.add("Database.search_many", similarity_lists, expected, search, Bs, measure, **wanted, **both)
    linkage = rng.choice(["single", "centroid"])
    expected = (own.groups if linkage == "single" else own.centroids)(**bound)
    draw.add(
        "groups",
        flat,
        expected,
        eg.groups,
        Bs,
        measure,
        linkage=linkage,
        size=Size.of(Bs),
        **bound,
        **options,
    )


def similarity_lists(found):
    return [[(hit.index, hit.similarity) for hit in hits] for hits in found]
