# Unit edits: panels of targets, a target a lane, against each query in turn.

cdef enum:
    PANEL_VECTORS = 31  # for each symbol; odd, so that symbols fall into different cache sets
    PANEL_ENTRIES = (PANEL_VECTORS + 1) * WIDEST_VECTOR

cdef enum:  # which queries a pass serves
    EVERY_QUERY
    SIMILAR_LENGTHS
    OTHER_LENGTHS

ctypedef struct Shelf:
    # A panel, and where its targets come from: `order`, or with that NULL the indices from `first` on.
    Panel panel
    const int64_t* order
    Py_ssize_t first
    int count
    Py_ssize_t least_target
    bint is_loaded
    uint8_t has_masks[256]


cdef inline Py_ssize_t target_at(const Shelf* shelf, Py_ssize_t at) noexcept nogil:
    return shelf.first + at if shelf.order == NULL else shelf.order[at]


cdef int load_shelf(const Cross* cross, Shelf* shelf) except -1 nogil:
    """Transpose the targets. One that is too long for its lane is left to a wider panel."""
    cdef Panel* panel = &shelf.panel
    cdef const Backend* backend = backend_of(cross.work)
    cdef int longest = panel.longest
    cdef int size = backend.vector_bytes
    cdef int lanes = size // panel.width
    cdef int block, lane
    cdef Py_ssize_t positions = round_up(panel.longest, BLOCK)
    cdef Py_ssize_t target
    cdef (const uint8_t*)[WIDEST_VECTOR] starts
    cdef int[WIDEST_VECTOR] lengths
    panel.blocks = divide_up(shelf.count, lanes)
    panel.columns = reserve(cross.work, BATCH_COLUMNS, panel.blocks * positions * size)
    panel.masks = reserve(cross.work, BATCH_CELLS, (256 * panel.words * panel.blocks + 3) * size)
    panel.occupied = reserve(cross.work, BATCH_ROWS, panel.words * panel.blocks * size)
    cdef const uint8_t* data = cross.targets.data
    cdef const int64_t* offsets = cross.targets.offsets
    for block in range(panel.blocks):
        for lane in range(lanes):
            target = target_at(shelf, min(block * lanes + lane, shelf.count - 1))
            starts[lane] = data + offsets[target]
            lengths[lane] = min(offsets[target + 1] - offsets[target], longest)
        backend.transpose(starts, lengths, longest, panel.width, -1, panel.columns + block * positions * size)
        backend.panel_rows(panel, block, lengths)
    memset(shelf.has_masks, 0, 256)
    shelf.is_loaded = True
    return 0


cdef int count_edits(const Cross* cross, Shelf* shelf, Py_ssize_t query, Edits* out) except -1 nogil:
    cdef const uint8_t* text = start_of(&cross.queries, query)
    cdef Py_ssize_t length = length_of(&cross.queries, query)
    cdef Py_ssize_t at
    if not shelf.is_loaded:
        load_shelf(cross, shelf)
    for at in range(length):
        if not shelf.has_masks[text[at]]:
            shelf.has_masks[text[at]] = True
            backend_of(cross.work).panel_masks(&shelf.panel, text[at])
    # A long query takes a few blocks at a time, so that Ctrl-C is seen.
    cdef int blocks = shelf.panel.blocks
    cdef int step = min(blocks, 2 + (1 << 20) // ((length + 1) * shelf.panel.words))
    for at in range(divide_up(blocks, step)):
        out.blocks = ((1ULL << step) - 1) << at * step & ((1ULL << blocks) - 1)
        backend_of(cross.work).panel_distances(&shelf.panel, text, length, out)
        spend(cross.work, 3 * step * (length + 1) * shelf.panel.words)
    return out.count


cdef inline int64_t pair_score_of(const Cross* cross, Py_ssize_t query_length, Py_ssize_t length,
                                  int64_t edits) noexcept nogil:
    if cross.query_is_a:
        return score_of_edits(cross.model, query_length, length, edits)
    return score_of_edits(cross.model, length, query_length, edits)


cdef int write_row(const Cross* cross, Dense sink, Shelf* shelf, Py_ssize_t query) except -1 nogil:
    cdef Py_ssize_t query_length = length_of(&cross.queries, query)
    cdef Py_ssize_t at, target, length
    cdef Py_ssize_t skipped = max(0, query + 1 - shelf.first) if cross.upper and shelf.order == NULL else 0
    cdef int lanes = backend_of(cross.work).vector_bytes // shelf.panel.width
    cdef int cap = sink.plain_cap(query_length + shelf.panel.longest) if shelf.order == NULL else 0
    cdef int[PANEL_ENTRIES] edits
    cdef Edits out
    out.cap = cap or INT32_MAX
    out.edits = edits
    out.positions = NULL
    out.count = 0
    out.ahead = 0
    if skipped >= shelf.count:
        return 0
    if query_length > shelf.panel.longest + 64 and score_ceiling(
            cross, query_length, shelf.panel.shortest, shelf.panel.longest) < sink.floor:
        for at in range(skipped, shelf.count):
            if length_of(&cross.targets, target_at(shelf, at)) <= shelf.panel.longest:
                report(cross, sink, query, target_at(shelf, at), sink.floor - 1)
        return 0
    if cap and sink.item_size == 4 and not sink.is_real and not skipped and shelf.count % lanes == 0:
        out.edits = <int*>sink.address(query, shelf.first)
        out.ahead = sink.address(query + 1, shelf.first) - <char*>out.edits
        return count_edits(cross, shelf, query, &out)
    count_edits(cross, shelf, query, &out)
    if cap:
        sink.put_edits(query, shelf.first + skipped, edits + skipped, shelf.count - skipped)
        return 0
    for at in range(skipped, shelf.count):
        target = target_at(shelf, at)
        length = length_of(&cross.targets, target)
        if length <= shelf.panel.longest:
            report(cross, sink, query, target, pair_score_of(cross, query_length, length, edits[at]))
    return 0


cdef inline int edits_below(const Cross* cross, const Panel* panel, Py_ssize_t length, int64_t floor) noexcept nogil:
    """One more than the most edits with which a target of the panel can reach the floor."""
    cdef int64_t spare = max(pair_score_of(cross, length, panel.shortest, 0),
                             pair_score_of(cross, length, panel.longest, 0)) - max(floor, NO_SCORE // 4)
    return min((2 * spare + 1) // cross.model.top_gain, INT32_MAX - 1) + 1


cdef int offer_row(const Cross* cross, Best sink, Shelf* shelf, Py_ssize_t query) except -1 nogil:
    cdef Py_ssize_t length = length_of(&cross.queries, query)
    cdef Py_ssize_t at, found, target
    cdef int64_t floor = sink.floor_from(query, shelf.least_target)
    cdef int[PANEL_ENTRIES] edits, passing
    cdef Edits out
    if score_ceiling(cross, length, shelf.panel.shortest, shelf.panel.longest) < floor:
        return 0
    cdef int bound = edits_below(cross, &shelf.panel, length, floor)
    cdef int tried = bound
    # Without a floor yet every target would be offered; among equally long ones, the closest few will do.
    if 0 < 8 * sink.limit < shelf.count and bound > length + shelf.panel.longest and (
            shelf.panel.shortest == shelf.panel.longest):
        tried = min(bound, llabs(length - shelf.panel.longest) + min(length, shelf.panel.longest) // 4 + 2)
    while True:
        out.cap = tried
        out.edits = edits
        out.positions = passing
        out.count = 0
        found = count_edits(cross, shelf, query, &out)
        while found and passing[found - 1] >= shelf.count:
            found -= 1
        if tried == bound or found >= sink.limit:
            break
        tried = tried + 1 + min(length, shelf.panel.longest) // 8 if tried <= length + shelf.panel.longest else bound
        tried = min(tried, bound)
    for at in range(found):
        target = shelf.order[passing[at]]
        report(cross, sink, query, target, pair_score_of(cross, length, length_of(&cross.targets, target), edits[at]))
    return 0


cdef int serve_shelf(const Cross* cross, Sink sink, Shelf* shelf, int which) except -1 nogil:
    cdef Py_ssize_t at, query, length
    shelf.is_loaded, shelf.panel.edits = False, cross.model.edits
    for at in range(cross.query_count):
        query = cross.query_indices[at]
        length = length_of(&cross.queries, query)
        if which == (OTHER_LENGTHS if shelf.panel.shortest <= length <= shelf.panel.longest else SIMILAR_LENGTHS):
            continue
        if sink.is_dense:
            write_row(cross, <Dense>sink, shelf, query)
        else:
            offer_row(cross, <Best>sink, shelf, query)
    return spend(cross.work, 5 * cross.query_count)


cdef int serve_sorted(const Cross* cross, Sink sink, Py_ssize_t start, Py_ssize_t end, int which) except -1 nogil:
    """Serve the targets order[start:end], each in the narrowest lane that holds it."""
    cdef int size = backend_of(cross.work).vector_bytes
    cdef Py_ssize_t bits, stop
    cdef Shelf shelf
    while start < end:
        shelf.panel.shortest = target_length(cross, cross.order, start)
        bits = 8 * cross.work.settings.narrowest_lane
        while bits < shelf.panel.shortest:
            bits += min(bits, 64)
        shelf.panel.width = min(bits // 8, 8)
        shelf.panel.words = divide_up(bits, 64)
        stop = min(end, count_up_to(cross, bits),
                   start + max(PANEL_VECTORS // shelf.panel.words, 1) * size // shelf.panel.width)
        # A panel of one length is skipped more often.
        if count_up_to(cross, shelf.panel.shortest) > start + 8 * size // shelf.panel.width:
            stop = min(stop, count_up_to(cross, shelf.panel.shortest))
        shelf.order, shelf.count = cross.order + start, stop - start
        shelf.panel.longest = target_length(cross, cross.order, stop - 1)
        shelf.least_target = cross.order[start]
        # Targets of one length are in index order.
        if shelf.panel.shortest != shelf.panel.longest:
            shelf.least_target = 0
        serve_shelf(cross, sink, &shelf, which)
        start = stop
    return 0


cdef Py_ssize_t serve_in_place(const Cross* cross, Sink sink) except -1 nogil:
    """Serve short targets unsorted, so that results need no scattering. Return how many of `order` that was."""
    cdef int width = cross.work.settings.narrowest_lane
    cdef Py_ssize_t at, step, end
    cdef Shelf shelf
    while width <= 8 and 8 * count_up_to(cross, 8 * width) < 7 * cross.target_count:
        width *= 2
    if width > 8:
        return 0
    end = count_up_to(cross, 8 * width)
    step = PANEL_VECTORS * backend_of(cross.work).vector_bytes // width
    shelf.panel.width = width
    shelf.panel.words = 1
    shelf.order = NULL
    shelf.panel.shortest = 0
    shelf.panel.longest = target_length(cross, cross.order, end - 1)
    for at in range(divide_up(cross.target_count, step)):
        shelf.first = cross.first_target + at * step
        shelf.count = min(step, cross.target_count - at * step)
        serve_shelf(cross, sink, &shelf, EVERY_QUERY)
    return end


cdef int compare_words(const Cross* cross, Sink sink) except -1 nogil:
    cdef Py_ssize_t start = 0
    cdef Py_ssize_t end = count_up_to(cross, 64 * MOST_WORDS)
    cdef Py_ssize_t at, query
    if sink.is_dense and cross.first_target >= 0:
        start = serve_in_place(cross, sink)
    if sink.is_dense or (<Best>sink).limit == 0:
        serve_sorted(cross, sink, start, end, EVERY_QUERY)
    else:
        # Targets of the query's own length raise its floor early, and then many others need no look.
        serve_sorted(cross, sink, start, end, SIMILAR_LENGTHS)
        serve_sorted(cross, sink, start, end, OTHER_LENGTHS)
    for query in range(cross.query_count):
        for at in range(end, cross.target_count):
            compare_one(cross, sink, cross.query_indices[query], cross.order[at])
    return 0
