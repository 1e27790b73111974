"""One pair. `shortcut` and `calls` are the ways in from Python, and `solve` lists the kernels for the planner.

    equal_ends     what a greedy model pairs unseen
    few_edits      unit edits under a small bound, read in place
    word_kernel    short pairs under unit edits, on `words`
    linear         short pairs under linear gaps
    gapless        models that forbid gaps
    given_scores   the caller's own scores
    tiles          pairs of any length, pruned to a band with the hints of `seeds` and `flanks`
    seeds          long similar pairs, and reads in a long sequence, cut where every optimal path agrees
    local_bytes    the local score of unrelated pairs
    wavefront      nearly equal pairs
    loading        two Python objects as codes, without packing them
    tokens, typos  two short lists of words, and two words, for the shortcut
    choices        the best way through an `a` that branches
    spelling       of the optimal paths, the one whose substituted words are most alike
    backtrace      the path, read from the scores that those leave

May import `base`, `vector` and `reference`.
"""
