# Where a match under unit costs may end: near wherever a piece of the pattern matches well enough.

cdef enum:
    LANE_STRETCH = 4096 + 3 * 64  # symbols that a lane scans at once; not a power of two, for the cache's sake
    FILTER_BLOCKS = 512

ctypedef struct Haystack:
    Work* work
    const Pair* pair  # the model, and the pattern as b
    const uint8_t* text
    int width
    const int* byte_codes
    Py_ssize_t length


cdef void describe_piece(const Haystack* haystack, Scan* scan, const code_t* piece) noexcept nogil:
    """Give bytes with the same matches one class. Merging more of them only makes the filter looser."""
    cdef const Model* model = haystack.pair.model
    cdef uint64_t[32] by_low_bits
    cdef uint64_t[SCAN_CLASSES] masks
    cdef int used = 1
    cdef int turn, byte, at, entry
    cdef code_t code
    cdef uint64_t own = 0
    memset(by_low_bits, 0, sizeof(by_low_bits))
    for byte in range(256):
        code = byte if haystack.byte_codes == NULL else haystack.byte_codes[byte]
        for at in range(scan.length):
            if code == piece[at] & 255 or code < model.listed and pair_gain(
                    model, code, piece[at]) == model.top_gain:
                by_low_bits[byte & 31] |= 1ULL << (8 * scan.width - scan.length + at)
            own |= <uint64_t>(code == piece[at]) << (byte & 31)
    masks[0] = 0
    for turn in range(2):  # the pattern's own symbols choose first
        for byte in range(32):
            if <int>(own >> byte & 1) == turn:
                continue
            entry = 0
            while entry < used and masks[entry] != by_low_bits[byte]:
                entry += 1
            if entry == SCAN_CLASSES:
                entry = SCAN_CLASSES - 1
                masks[entry] |= by_low_bits[byte]
            elif entry == used:
                masks[entry], used = by_low_bits[byte], used + 1
            scan.classes[byte] = entry
    for entry in range(used):
        own = masks[entry] | ~(~0ULL << (8 * scan.width - scan.length))
        for at in range(scan.width):
            scan.masks[at][entry] = own >> 8 * at & 255


cdef int mark(const Haystack* haystack, uint8_t* marks, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    first = max(first, 0) // BLOCK
    last = min(last, haystack.length) // BLOCK
    if first <= last:
        memset(marks + first, True, last - first + 1)
    return 0


cdef int filter_piece(const Haystack* haystack, const Scan* scan, const uint8_t* text, Py_ssize_t after, int edits,
                      uint8_t* marks) except -1 nogil:
    """Mark the blocks in which a match can end, if this piece and `after` more symbols are within the bound."""
    cdef Py_ssize_t lanes = backend_of(haystack.work).vector_bytes // scan.width
    cdef Py_ssize_t done = 0
    cdef Py_ssize_t warm_up = round_up(scan.length + scan.bound, BLOCK)
    cdef Py_ssize_t stretch, block, at
    cdef uint64_t[FILTER_BLOCKS] fired
    while True:
        stretch = min(LANE_STRETCH, (haystack.length - done - warm_up) // lanes // BLOCK * BLOCK)
        if stretch <= 0:
            break
        backend_of(haystack.work).scan(scan, text + done, stretch, (stretch + warm_up) // BLOCK, fired)
        for block in range((stretch + warm_up) // BLOCK):
            while fired[block]:
                at = done + eg_lowest_bit(fired[block]) * stretch + block * BLOCK
                mark(haystack, marks, at + after - edits, at + BLOCK + after + edits)
                fired[block] &= fired[block] - 1
        done += lanes * stretch
        spend(haystack.work, lanes * stretch)
    return mark(haystack, marks, done + after - edits, haystack.length)


cdef uint8_t* mark_ends(const Haystack* haystack, int64_t floor) except? NULL nogil:
    """Return a mark for each BLOCK of positions where a match may end, or NULL if filtering would not pay."""
    cdef const Model* model = haystack.pair.model
    cdef Py_ssize_t pieces = 0
    cdef Py_ssize_t n = haystack.pair.n
    cdef Py_ssize_t blocks = haystack.length // BLOCK + 1
    cdef Py_ssize_t piece, at
    cdef const uint8_t* text = haystack.text
    cdef uint8_t* low_bytes
    cdef Scan scan
    if (model.edits != LEVENSHTEIN or not model.never_gains or model.deletion[0] != model.insertion[0]
            or haystack.work.settings.reference_only or n == 0 or floor < -n * model.top_gain):
        return NULL
    cdef int edits = max(-floor, 0) // model.deletion[0]
    cdef int width, tolerated
    # Of k pieces that do not overlap, one has at most a k-th of the edits.
    for width in range(1, 4):
        scan.width = 1 << width
        scan.length = min(n, 8 * scan.width)
        tolerated = max(scan.length // 4 + width - 2, 0)  # more would often match DNA by chance
        pieces = min(n // scan.length, edits // (tolerated + 1) + 1)
        scan.bound = edits // pieces
        if scan.bound <= tolerated or scan.length == n:
            break
    if pieces * scan.width > 8 * (1 + n // 32) or 2 * scan.bound >= scan.length:
        return NULL
    if haystack.width == 4:
        text = low_bytes = <uint8_t*>reserve(haystack.work, BATCH_ROWS, haystack.length)
        for at in range(haystack.length):
            low_bytes[at] = (<const code_t*>haystack.text)[at]
    cdef uint8_t* marks = <uint8_t*>reserve(haystack.work, BATCH_INDEX, blocks)
    memset(marks, False, blocks)
    for piece in range(pieces):
        describe_piece(haystack, &scan, haystack.pair.b + piece * scan.length)
        filter_piece(haystack, &scan, text, n - (piece + 1) * scan.length, edits, marks)
    return marks
