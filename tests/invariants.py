"""What must hold for every result, whichever kernel made it."""

import math

from generators import kernels, reference

import editgraph as eg


def best_score(a, b, model=None, mode="global"):
    """Return the optimum from the kernels that trace no path. Higher is better, as on an Alignment."""
    if isinstance(model, eg.Scoring):
        return eg.score(a, b, model, mode=mode)
    return -eg.distance(a, b, model, mode=mode)


def summary(alignment):
    """Return the fields of an `oracle.Path`."""
    ends = alignment.a_start, alignment.a_end, alignment.b_start, alignment.b_end
    return alignment.score, *ends, alignment.transcript.translate(str.maketrans("MR", "=X"))


def check_alignment(alignment, a, b, model=None):
    """The path rescores to the score, and the rows without their gaps are the aligned parts."""
    assert alignment.rescore(model) == alignment.score
    parts = a[alignment.a_start : alignment.a_end], b[alignment.b_start : alignment.b_end]
    for row, part, gap in zip(alignment.rows, parts, "ID", strict=True):
        columns = list(zip(row, alignment.transcript, strict=True))
        assert [symbol for symbol, operation in columns if operation != gap] == list(part)
        assert {symbol for symbol, operation in columns if operation == gap} <= {"-", None}


def best_alignment(a, b, model=None, mode="global"):
    """Return what `align` does, or None if every alignment is forbidden."""
    try:
        return eg.align(a, b, model, mode=mode)
    except ValueError as error:
        if "no alignment exists" not in str(error):
            raise
        return None


def check_kernels(a, b, model=None, mode="global", thresholds=({},)):
    """Each back end, at each set of thresholds, equals the scalar reference. Return their alignment."""
    with reference():
        expected = best_alignment(a, b, model, mode)
    score = -math.inf if expected is None else expected.score
    if expected is not None:
        check_alignment(expected, a, b, model)
    for backend in eg.backends():
        for setting in thresholds:
            with kernels(backend, **setting):
                found_score, found = best_score(a, b, model, mode), best_alignment(a, b, model, mode)
            where = backend, setting, a, b, model, mode
            assert (found_score, type(found_score)) == (score, type(score)), where
            assert found == expected, where
    return expected
