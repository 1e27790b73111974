"""A round's model and inputs, and how a result is compared."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import generators as gen
import numpy as np

import editgraph as eg

FORBIDDEN = "no alignment exists"
MODEL_TYPES = eg.Costs, eg.Scoring, eg.Measure, eg.Profile
UNIT_PRESETS = list(map(eg.Costs.preset, ["levenshtein", "osa", "indel"]))


class Mismatch(Exception):
    pass


class Size(NamedTuple):
    """How many results of a batch are compared, and how many of those have different inputs."""

    cases: int
    distinct: int

    @classmethod
    def of(cls, inputs):
        return cls(len(inputs), len(set(inputs)))

    @classmethod
    def rectangle(cls, As, Bs):
        return cls(len(As) * len(Bs), len(set(As)) * len(set(Bs)))

    @classmethod
    def triangle(cls, sequences):
        return cls(math.comb(len(sequences), 2), math.comb(len(set(sequences)), 2))


class Check(NamedTuple):
    """`view(call())` must equal `expected`. A batch has a `size`, and may know the `inputs` of each place."""

    name: str
    call: partial
    view: object
    expected: object
    size: Size | None
    inputs: Callable[[int], object] | None
    kind: str  # of model


def has_replacements(model):
    return isinstance(model, eg.Costs) and model.replace is not None


def kind_of_model(name, call):
    """Name the model among the arguments by the first trait that it has."""
    given = [*call.args, *call.keywords.values()]
    given += [each[0] for each in given if type(each) is list and each]
    model = next((each for each in given if isinstance(each, MODEL_TYPES)), None)
    if isinstance(model, eg.Measure):
        return f"measure, {model._kind}"
    if isinstance(model, eg.Profile):
        return (
            "profile, gaps by position" if np.ptp(model.gap_open) or np.ptp(model.gap_extend) else "profile"
        )
    if name in ("align_scores", "align_multiple"):
        return name
    if model is None or model in UNIT_PRESETS:
        return "unit costs"
    rules = model._rules
    traits = {
        "replacements": has_replacements(model),
        "gap function": rules.gaps.function is not None,
        "two-piece gaps": rules.gaps.long is not None,
        "gap openings by side": rules.gaps.deletion.opening != rules.gaps.insertion.opening,
        "affine gaps": rules.gaps.deletion.opening,
        "linear gaps": True,
    }
    return next(trait for trait, has_it in traits.items() if has_it)


def outcome(call, view=lambda result: result):
    try:
        return view(call())
    except ValueError as error:
        if FORBIDDEN not in str(error):
            raise
        return FORBIDDEN


def typed(value):
    return value, type(value)


def path(alignment):
    """The ends, the score and the operations, without the inputs, whose form varies."""
    return alignment if alignment is FORBIDDEN else alignment._path


def paths(alignments):
    return list(map(path, alignments))


def flat_with_gaps(array):
    """None stands for NaN, which equals nothing."""
    return np.where(np.isnan(array), None, array).ravel().tolist()


def flat(array):
    return array.ravel().tolist()


def bounded(distance, bound):
    return distance if bound is None or distance <= bound else bound + 1


class Round:
    """The checks of one seed. They are built while the scalar reference is in use.

    `scale` shrinks the batches of the subjects in bulk.
    """

    def __init__(self, rng, scene, scale=1):
        self.rng, self.scene, self.scale, self.checks = rng, scene, scale, []
        self.model = self.scene.model
        self.minimise = not isinstance(self.model, eg.Scoring)
        self.value_of = eg.distance if self.minimise else eg.score

    def with_scene(self, scene):
        """Return a round that adds to the checks of this one."""
        other = Round(self.rng, scene, self.scale)
        other.checks = self.checks
        return other

    def add(
        self, name, view, expected, function, *arguments, size=None, inputs=None, has_choices=False, **options
    ):
        call = partial(function, *arguments, **options)
        kind = "choices, " * has_choices + kind_of_model(name, call)
        self.checks.append(Check(name, call, view, expected, size, inputs, kind))

    def add_as_reference(self, view, function, *arguments, **options):
        result = function(*arguments, **options)
        self.add(function.__name__, view, view(result), function, *arguments, **options)
        return result

    def pair(self, longest):
        texts = gen.random_pair(self.rng, self.scene.alphabet, min(longest, self.scene.longest))
        return tuple(map(self.scene.spell, texts))

    def family(self, count):
        """Sequences of which some are alike: short ones if there are many."""
        rng, alphabet = self.rng, self.scene.alphabet
        longest = min(rng.choice([8, 16, 32, 70] + [70, 140, 300] * (count < 20)), self.scene.longest)
        texts = [gen.random_sequence(rng, alphabet, gen.random_length(rng, longest))]
        while len(texts) < count:
            texts.append(gen.random_relative(rng, rng.choice(texts[:3]), alphabet, longest))
        return list(map(self.scene.spell, texts))

    def forms(self, *sequences):
        return [self.rng.choice(self.scene.forms)(sequence) for sequence in sequences]

    def bound_near(self, values):
        value = self.rng.choice([value for value in values if abs(value) < math.inf] or [3])
        bound = self.rng.choice([value, value, value - 1, value + 1, value // 2, self.rng.randrange(5)])
        return max(bound, 0) if self.minimise else bound

    def distance_bound(self, values):
        return self.bound_near(values) if self.minimise and self.rng.random() < 0.5 else None

    def rescored(self, alignments):
        for alignment in alignments:
            if alignment.rescore(self.model) != alignment.score:
                raise Mismatch(
                    f"{alignment!r} rescores to {alignment.rescore(self.model)} under {self.model}"
                )
        return alignments

    def best(self, a, b, mode, gaps="left"):
        return outcome(partial(eg.align, a, b, self.model, mode=mode, gaps=gaps))
