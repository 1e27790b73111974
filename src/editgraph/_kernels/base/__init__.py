"""What every kernel works with.

    sequences   many sequences as one array of codes, from `strings` or from Arrow and NumPy `columns`
    model       a model as numbers, and what lifted scores are
    similarity  a distance as a share of the worst that two lengths allow
    problem     one pair, its mode, and where it may end
    path        a traced alignment
    runs        the counts and rows of a path's CIGAR
    work        scratch memory and Ctrl-C
    settings    the back end in use, and the sizes at which one kernel gives way to another

Imports nothing else of the project.
"""
