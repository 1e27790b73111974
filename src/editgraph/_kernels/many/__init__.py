"""Many pairs at once. `all_pairs` and `partners` each list their kernels for the planner.

    all_pairs   every query with every target, as a `comparison`: in `lanes`, or through the `index` or `word_sets`
    partners    each sequence with its partner, as a `pairing`: a pair in each lane
    lane_model  a model in the numbers of 8-bit or 16-bit lanes
    retry       the order of work: narrow lanes, then wider ones, then one by one
    sinks       where scores go, and the floor below which none is wanted; with `cells` and `sparse`

May import `base`, `vector`, `reference` and `pair`.
"""
