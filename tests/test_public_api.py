"""Every public name and signature. Programs depend on them, so a line here may be added but never changed."""

import importlib
import inspect
import pkgutil
import re
import subprocess
import sys

import pytest

import editgraph as eg

PUBLIC = {
    "editgraph": [
        "Alignment",
        "Alignment.a",
        "Alignment.a_end",
        "Alignment.a_start",
        "Alignment.b",
        "Alignment.b_end",
        "Alignment.b_start",
        "Alignment.cigar",
        "Alignment.deletions",
        "Alignment.diff(context=3)",
        "Alignment.distance",
        "Alignment.edits",
        "Alignment.format(width=80)",
        "Alignment.from_rows(row_a, row_b, model=None)",
        "Alignment.gaps",
        "Alignment.identity",
        "Alignment.insertions",
        "Alignment.matches",
        "Alignment.mismatches",
        "Alignment.opcodes()",
        "Alignment.path",
        "Alignment.plot(ax=None)",
        "Alignment.positives",
        "Alignment.rescore(model)",
        "Alignment.rows",
        "Alignment.score",
        "Alignment.strand",
        "Alignment.to_biopython()",
        "Alignment.transcript",
        "Alignment.variants()",
        "Costs(insert=1, delete=1, substitute=1, *, gap_open=0, transpose=None, default=1, "
        "ignore_case=False, ignore_accents=False, iupac=False, replace=None)",
        "Costs.default",
        "Costs.delete",
        "Costs.from_confusions(counts, *, pseudocount=1)",
        "Costs.gap_open",
        "Costs.ignore_accents",
        "Costs.ignore_case",
        "Costs.insert",
        "Costs.iupac",
        "Costs.preset(name, **changes)",
        "Costs.replace",
        "Costs.substitute",
        "Costs.train(pairs, *, transpose=False, longest=1, pseudocount=1, workers=1)",
        "Costs.transpose",
        "Database(sequences, names=None, *, penalties=None, skip_missing=False)",
        "Database.add(seqs)",
        "Database.names",
        "Database.read(path, *, column=None, name_column=None)",
        "Database.search(query, model=None, *, mode='global', limit=10, max_distance=None, min_score=None, "
        "min_similarity=None, both_strands=False, translate=False, table=1, workers=1, progress=None)",
        "Database.search_many(queries, model=None, *, mode='global', limit=10, max_distance=None, "
        "min_score=None, min_similarity=None, both_strands=False, translate=False, table=1, "
        "skip_missing=False, workers=1, progress=None)",
        "ErrorReport",
        "ErrorReport.alignments",
        "ErrorReport.by(labels)",
        "ErrorReport.compare(other, level=0.95)",
        "ErrorReport.confusions",
        "ErrorReport.deletions",
        "ErrorReport.format(width=80, *, utterances=True)",
        "ErrorReport.hits",
        "ErrorReport.ids",
        "ErrorReport.insertions",
        "ErrorReport.interval(level=0.95)",
        "ErrorReport.mer",
        "ErrorReport.rate",
        "ErrorReport.substitutions",
        "ErrorReport.wil",
        "FreeEnds(a_start=False, a_end=False, b_start=False, b_end=False)",
        "FreeEnds.a_end",
        "FreeEnds.a_start",
        "FreeEnds.b_end",
        "FreeEnds.b_start",
        "Hit",
        "Hit.alignment",
        "Hit.bit_score",
        "Hit.distance",
        "Hit.evalue",
        "Hit.frame",
        "Hit.index",
        "Hit.name",
        "Hit.query_end",
        "Hit.query_start",
        "Hit.score",
        "Hit.sequence",
        "Hit.similarity",
        "Hit.strand",
        "InputWarning(message)",
        "Match",
        "Match.a",
        "Match.a_end",
        "Match.a_start",
        "Match.b",
        "Match.b_end",
        "Match.b_start",
        "Match.cigar",
        "Match.deletions",
        "Match.diff(context=3)",
        "Match.distance",
        "Match.edits",
        "Match.format(width=80)",
        "Match.from_rows(row_a, row_b, model=None)",
        "Match.gaps",
        "Match.identity",
        "Match.insertions",
        "Match.matches",
        "Match.mismatches",
        "Match.opcodes()",
        "Match.overlap_score(model=None)",
        "Match.path",
        "Match.pattern",
        "Match.plot(ax=None)",
        "Match.positives",
        "Match.rescore(model)",
        "Match.rows",
        "Match.score",
        "Match.strand",
        "Match.to_biopython()",
        "Match.transcript",
        "Match.variants()",
        "Matrix(alphabet, values)",
        "Matrix.alphabet",
        "Matrix.dna(match, transition, transversion)",
        "Matrix.from_alignments(alignments, *, pam=None, scale=2, pseudocount=1)",
        "Matrix.from_dict(pairs)",
        "Matrix.load(name)",
        "Matrix.names()",
        "Matrix.read(path)",
        "Matrix.train(pairs, *, mode='global', gap_open=None, gap_extend=None, pam=None, scale=2, "
        "pseudocount=1, workers=1)",
        "Matrix.values",
        "Matrix.write(path)",
        "Measure(name, *, ignore_case=False, ignore_accents=False, ignore_punctuation=False)",
        "Measure.fields(columns, weights=None)",
        "Measure.fit(*collections)",
        "MultipleAlignment",
        "MultipleAlignment.add(seqs, names=None, *, free_ends=None, workers=1, progress=None)",
        "MultipleAlignment.consensus()",
        "MultipleAlignment.conservation",
        "MultipleAlignment.format(width=80)",
        "MultipleAlignment.from_rows(rows, model=None, names=None)",
        "MultipleAlignment.identities()",
        "MultipleAlignment.model",
        "MultipleAlignment.names",
        "MultipleAlignment.pair(i, j)",
        "MultipleAlignment.plot(ax=None, *, columns=None, differences=False)",
        "MultipleAlignment.positions",
        "MultipleAlignment.profile()",
        "MultipleAlignment.read(path, *, model=None, index=None)",
        "MultipleAlignment.rows",
        "MultipleAlignment.score",
        "MultipleAlignment.sequences",
        "MultipleAlignment.shape",
        "MultipleAlignment.strands",
        "MultipleAlignment.to_biopython()",
        "MultipleAlignment.write(path, format=None)",
        "OneOf(*alternatives)",
        "OneOf.alternatives",
        "Profile(scores, alphabet, *, gap_open, gap_extend)",
        "Profile.alphabet",
        "Profile.consensus",
        "Profile.from_alignment(family)",
        "Profile.gap_extend",
        "Profile.gap_open",
        "Profile.scores",
        "Record(header, sequence, qualities=None)",
        "Record.description",
        "Record.name",
        "Record.qualities",
        "Record.sequence",
        "Scoring(matrix=None, *, match=1, mismatch=-1, gap_open=None, gap_extend=None, gap_function=None, "
        "ignore_case=None, unknown=None, long_gap_open=None, long_gap_extend=None)",
        "Scoring.gap_extend",
        "Scoring.gap_function",
        "Scoring.gap_open",
        "Scoring.ignore_case",
        "Scoring.long_gap_extend",
        "Scoring.long_gap_open",
        "Scoring.match",
        "Scoring.matrix",
        "Scoring.mismatch",
        "Scoring.preset(name, **changes)",
        "Scoring.unknown",
        "Table",
        "Table.alignment",
        "Table.plot(ax=None)",
        "Table.pointers",
        "Table.values",
        "UnknownSymbolError(symbol, sequence, position)",
        "align(a, b, model=None, *, mode='global', gaps='left', both_strands=False)",
        "align_multiple(seqs, model=None, *, effort='fast', names=None, free_ends=None, both_strands=False, "
        "skip_missing=False, workers=1, progress=None)",
        "align_pairs(As, Bs, model=None, *, mode='global', gaps='left', both_strands=False, workers=1, "
        "progress=None)",
        "align_scores(scores, *, gap_open=0, gap_extend=1, mode='global')",
        "all_alignments(a, b, model=None, *, mode='global')",
        "backend()",
        "backends()",
        "cdist(As, Bs, model=None, *, mode='global', max_distance=None, similarity=False, "
        "skip_missing=False, dtype=None, workers=1, progress=None)",
        "close_pairs(seqs, costs=None, *, model=None, max_distance=None, min_similarity=None, mode='global',"
        " by=None, skip_missing=False, workers=1, progress=None)",
        "consensus(seqs, model=None, *, free_ends=None, both_strands=False, skip_missing=False, workers=1, "
        "progress=None)",
        "count_alignments(a, b, model=None, *, mode='global')",
        "distance(a, b, costs=None, *, mode='global', max_distance=None)",
        "error_rate(references, hypotheses, *, unit='word', normalize=None, costs=None, synonyms=None, "
        "ties='rule', missing='error', skip_missing=False, workers=1, progress=None)",
        "find(text, pattern, model=None, *, max_distance=None, min_score=None, min_similarity=None, "
        "both_strands=False, min_overlap=None, whole_words=False)",
        "find_many(texts, patterns, model=None, *, max_distance=None, min_score=None, min_similarity=None, "
        "both_strands=False, min_overlap=None, whole_words=False, skip_missing=False, workers=1, "
        "progress=None)",
        "get_include()",
        "groups(seqs, costs=None, *, model=None, max_distance=None, min_similarity=None, by=None, "
        "linkage='single', skip_missing=False, workers=1, progress=None)",
        "hamming(a, b)",
        "join(As, Bs, costs=None, *, model=None, max_distance=None, min_similarity=None, limit=None, "
        "by=None, skip_missing=False, workers=1, progress=None)",
        "lcs(a, b)",
        "lcs_length(a, b)",
        "local_alignments(a, b, scoring, *, limit=None, min_score=None)",
        "longest_common_substring(a, b)",
        "paired(As, Bs, model=None, *, mode='global', max_distance=None, similarity=False, "
        "skip_missing=False, workers=1, progress=None)",
        "pdist(seqs, model=None, *, mode='global', max_distance=None, similarity=False, skip_missing=False,"
        " dtype=None, workers=1, progress=None)",
        "read_sequences(path, *, column=None, name_column=None, qualities=False)",
        "read_transcripts(path, *, ids=None, optional=False, segments=None)",
        "score(a, b, scoring=None, *, mode='global')",
        "similarity(a, b, costs=None, *, model=None)",
        "table(a, b, model=None, *, mode='global')",
        "write_alignments(path, results, format)",
        "write_sequences(path, records)",
    ],
    "editgraph.dask": [
        "cdist(As, Bs, model=None, *, mode='global', max_distance=None, similarity=False, "
        "skip_missing=False, dtype=None, chunks='auto')",
        "join(As, Bs, costs=None, *, model=None, max_distance=None, min_similarity=None, limit=None, "
        "by=None, skip_missing=False, part_size=None, client=None)",
        "search(queries, paths, model=None, *, mode='global', limit=10, max_distance=None, min_score=None, "
        "min_similarity=None, both_strands=False, translate=False, table=1, skip_missing=False, "
        "part_size=16777216, client=None)",
    ],
    "editgraph.dna": [
        "reverse_complement(seq)",
        "translate(seq, frame=1, table=1)",
    ],
    "editgraph.graphs": [
        "grid_path(down, right, diagonal=None)",
        "longest_path(edges, source, sink)",
        "make_change(amount, coins)",
    ],
    "editgraph.polars": [
        "distance(a, b, model=None)",
        "similarity(a, b, model=None)",
    ],
}


def signature(function):
    """Return the parameters without their annotations, which may be refined."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


def described(name, value):
    if not isinstance(value, type):
        return [name + (signature(value) if callable(value) else "")]
    # Results such as an Alignment have no constructor of their own to promise.
    lines = [name + re.sub(r"^\(\*\w+, \*\*\w+\)$", "", signature(value))]
    for member in dir(value):
        if not member.startswith("_") and not hasattr(ValueError, member):
            lines += described(f"{name}.{member}", getattr(value, member))
    return lines


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_names_and_signatures(name):
    if name == "editgraph.polars":
        pytest.importorskip("polars")
    module = importlib.import_module(name)
    found = [line for each in sorted(module.__all__) for line in described(each, getattr(module, each))]
    assert found == PUBLIC[name]


def test_nothing_else_of_the_package_looks_public():
    modules = {each.name for each in pkgutil.iter_modules(eg.__path__) if not each.name.startswith("_")}
    assert {"editgraph", *(f"editgraph.{name}" for name in modules)} == set(PUBLIC)
    assert {name for name in dir(eg) if not name.startswith("_")} - modules == set(eg.__all__)


def test_public_classes_name_no_private_module():
    classes = [getattr(eg, name) for name in eg.__all__ if name[0].isupper()]
    assert {each.__module__ for each in classes} == {"editgraph"}


def test_dna_and_graphs_need_no_import_of_their_own():
    code = "import editgraph as eg; print(eg.dna.translate('ATG'), eg.graphs.make_change(4, [1, 3]))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=120) == "M [3, 1]\n"
