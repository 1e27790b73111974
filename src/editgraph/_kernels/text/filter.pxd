# Where a match may end: near wherever a piece of the pattern matches well enough.
#
# A symbol of the pattern matches whatever gives it its best score, and any other step counts as a unit edit.
# Each edit loses something, so a floor on the score is a bound on their number.
#
# Of p pieces that do not overlap, one has at most a p-th of the edits. Pieces of 16, 32 or 64 symbols fill a lane of
# vector/scan.pxi, and of those that seldom match by chance, the fastest take the fewest bytes together.
#
# The scan knows a symbol only by its *key*, its lowest bits, and looks up its rows of a piece by the key's *class*.
# It gives a *mark* to each BLOCK of the text in which a match may end.

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport (
    BYTE_VALUES, CACHE_LINE, divide_up, eg_highest_bit, eg_lowest_bit, low_bits,
)
from editgraph._kernels.base.model cimport BOUNDED_BY_EDITS, Model, class_of, code_t, entry_of, is_within, score_entry
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.settings cimport BY_TEXT_FILTER
from editgraph._kernels.base.tuning cimport SHORT_PATTERN, SYMBOLS_A_CHANCE_EDIT, SYMBOLS_A_LANE_BYTE
from editgraph._kernels.base.work cimport BATCH_INDEX, BATCH_ROWS, Work, is_on, reserve, spend
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.scan cimport SCAN_CLASSES, SCAN_KEYS, Scan, scan_sets
from editgraph._kernels.vector.transpose cimport BLOCK

cdef enum:
    LANE_STRETCH = 4096 + 3 * CACHE_LINE  # symbols that a lane scans at once; not a power of two, for the cache's sake
    FILTER_BLOCKS = 512  # room for a stretch and its overlap
    MOST_PIECE_BYTES = 8  # of all pieces' lanes together, before the pattern's length allows more
    PIECE_WIDTHS = 3  # lanes of 2, 4 and 8 bytes

ctypedef struct Haystack:
    Work* work
    const Pair* pair  # the model, and the pattern as b
    const uint8_t* text
    int width
    const int* byte_codes
    Py_ssize_t length


cdef inline double loss_of(const Model* model, code_t x, code_t y) noexcept nogil:
    return model.ideal[class_of(model, y)] - entry_of(model, score_entry(model, x, y))


cdef inline double least_edit_loss(const Model* model, const code_t* pattern, Py_ssize_t n) noexcept nogil:
    """0 if the filter cannot serve the model. A swap is two edits."""
    cdef double least = min(model.gaps.deletion_loss, model.gaps.insertion_loss)
    cdef bint[BYTE_VALUES] occurs
    cdef code_t other = model.listed
    cdef code_t x, y
    cdef Py_ssize_t at
    if other >= BYTE_VALUES or not is_within(model.traits, BOUNDED_BY_EDITS):
        return 0
    if model.swaps:
        least = min(least, entry_of(model, &model.transpose) / 2.0)
    memset(occurs, False, (other + 1) * sizeof(bint))
    for at in range(n):
        occurs[class_of(model, pattern[at])] = True
    for y in range(other + 1):
        if occurs[y]:
            for x in range(other):
                least = min(least, loss_of(model, x, y) or INFINITY)
            least = min(least, loss_of(model, other + 1, y))  # an unlisted code that differs from y
    return least if least < INFINITY else 0


cdef inline uint32_t masks_by_key(const Haystack* haystack, const Scan* scan, const code_t* piece,
                                  uint64_t* masks) noexcept nogil:
    """Write the rows that each key may match. Return a bit for each key that a symbol of the piece has."""
    cdef const Model* model = haystack.pair.model
    cdef int first_row = 8 * scan.width - scan.length
    cdef uint64_t[BYTE_VALUES] by_code  # or by its low byte
    cdef uint32_t own_keys = 0
    cdef int byte, at
    cdef code_t code
    memset(masks, 0, SCAN_KEYS * sizeof(uint64_t))
    if haystack.byte_codes == NULL and not model.listed:
        for at in range(scan.length):
            masks[piece[at] % scan.keys] |= 1ULL << (first_row + at)
            own_keys |= 1U << piece[at] % scan.keys
        return own_keys
    memset(by_code, 0, sizeof(by_code))
    for at in range(scan.length):
        by_code[<uint8_t>piece[at]] |= 1ULL << (first_row + at)
    for byte in range(BYTE_VALUES):
        code = byte if haystack.byte_codes == NULL else haystack.byte_codes[byte]
        if code < BYTE_VALUES and by_code[code]:
            masks[byte % scan.keys] |= by_code[code]
            own_keys |= 1U << byte % scan.keys
        for at in range(scan.length if code < model.listed else 0):
            masks[byte % scan.keys] |= <uint64_t>(loss_of(model, code, piece[at]) == 0) << (first_row + at)
    return own_keys


cdef inline void share_classes(Scan* scan, const uint64_t* by_key, uint32_t own_keys, uint64_t* masks) noexcept nogil:
    """Give keys with the same matches one class. Merging more of them only makes the filter looser."""
    cdef int used = 1
    cdef int is_own, key, entry
    memset(masks, 0, SCAN_CLASSES * sizeof(uint64_t))
    for is_own in reversed(range(2)):  # the pattern's own symbols choose first
        for key in range(SCAN_KEYS):
            if <int>(own_keys >> key & 1) != is_own:
                continue
            entry = 0
            while entry < used and masks[entry] != by_key[key]:
                entry += 1
            entry = min(entry, SCAN_CLASSES - 1)
            used = max(used, entry + 1)
            masks[entry] |= by_key[key]
            scan.classes[key] = entry


cdef inline void describe_piece(const Haystack* haystack, Scan* scan, const code_t* piece) noexcept nogil:
    cdef uint64_t[SCAN_KEYS] by_key
    cdef uint64_t[SCAN_CLASSES] by_class
    cdef uint32_t own_keys = masks_by_key(haystack, scan, piece, by_key)
    cdef const uint64_t* masks = by_key  # while they are so few that each is its own class
    cdef int entry, at
    if scan.keys > SCAN_CLASSES:
        share_classes(scan, by_key, own_keys, by_class)
        masks = by_class
    for entry in range(SCAN_CLASSES):
        for at in range(scan.width):
            scan.masks[at][entry] = <uint8_t>((masks[entry] | low_bits(8 * scan.width - scan.length)) >> 8 * at)


cdef inline int mark(const Haystack* haystack, uint8_t* marks, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    first = max(first, 0) // BLOCK
    last = min(last, haystack.length) // BLOCK
    if first <= last:
        memset(marks + first, True, last - first + 1)
    return 0


cdef inline int filter_piece(const Haystack* haystack, const Scan* scan, const uint8_t* text, Py_ssize_t after,
                             int edits, uint8_t* marks) except -1 nogil:
    """Mark the blocks in which a match can end, if this piece and `after` more symbols are within the bound."""
    cdef int vector_bytes = backend_of(haystack.work).vector_bytes
    cdef Py_ssize_t lanes = scan_sets(vector_bytes) * vector_bytes // scan.width
    cdef Py_ssize_t done = 0
    cdef Py_ssize_t warm_up = scan.length + scan.bound
    cdef Py_ssize_t stretch, blocks, block, at
    cdef uint64_t[FILTER_BLOCKS] fired
    while True:
        stretch = min(LANE_STRETCH, (haystack.length - done - warm_up - BLOCK) // lanes)
        if stretch <= 0:
            break
        blocks = divide_up(stretch + warm_up, BLOCK)
        backend_of(haystack.work).scan(scan, text + done, stretch, blocks, fired)
        for block in range(blocks):
            while fired[block]:
                at = done + eg_lowest_bit(fired[block]) * stretch + block * BLOCK
                mark(haystack, marks, at + after - edits, at + BLOCK + after + edits)
                fired[block] &= fired[block] - 1
        done += lanes * stretch
        spend(haystack.work, lanes * stretch)
    return mark(haystack, marks, done + after - edits, haystack.length)


cdef inline Py_ssize_t choose_pieces(Scan* scan, Py_ssize_t n, int edits) noexcept nogil:
    """Set the pieces' width, length and bound, and return how many they are; 0 if filtering would not pay."""
    # A match by chance costs the square of the pattern's length, and each edit less makes it some ten times as rare.
    cdef int stricter = eg_highest_bit(n // SHORT_PATTERN | 1) // 2
    cdef Py_ssize_t pieces = 0
    cdef Py_ssize_t length, tolerated, count
    cdef int doublings
    cdef bint is_loose = True
    for doublings in range(PIECE_WIDTHS):
        length = min(n, 16 << doublings)
        tolerated = max(length // SYMBOLS_A_CHANCE_EDIT + doublings - 1 - stricter, 0)
        count = min(n // length, edits // (tolerated + 1) + 1)
        if is_loose or count * (2 << doublings) <= pieces * scan.width and edits // count <= tolerated:
            pieces, scan.width, scan.length, scan.bound = count, 2 << doublings, length, edits // count
            is_loose = scan.bound > tolerated
        if length == n:
            break
    if pieces * scan.width > MOST_PIECE_BYTES + n // SYMBOLS_A_LANE_BYTE or 2 * scan.bound >= scan.length:
        return 0
    return pieces


cdef inline uint8_t* mark_ends(const Haystack* haystack, Py_ssize_t edits) except? NULL nogil:
    """Return a mark for each BLOCK of positions where a match may end, or NULL if filtering would not pay."""
    cdef Py_ssize_t pieces
    cdef Py_ssize_t n = haystack.pair.n
    cdef Py_ssize_t blocks = haystack.length // BLOCK + 1
    cdef Py_ssize_t piece, at
    cdef const uint8_t* text = haystack.text
    cdef uint8_t* low_bytes
    cdef Scan scan
    if not is_on(haystack.work, BY_TEXT_FILTER) or edits >= n:
        return NULL
    pieces = choose_pieces(&scan, n, edits)
    if pieces == 0:
        return NULL
    if haystack.width == sizeof(code_t):
        text = low_bytes = <uint8_t*>reserve(haystack.work, BATCH_ROWS, haystack.length)
        for at in range(haystack.length):
            low_bytes[at] = (<const code_t*>haystack.text)[at]
    cdef uint8_t* marks = <uint8_t*>reserve(haystack.work, BATCH_INDEX, blocks)
    memset(marks, False, blocks)
    # Four bits would take T for D and G for W, which as ambiguity codes match nearly anything.
    scan.keys = SCAN_KEYS if haystack.pair.model.listed else SCAN_CLASSES
    for piece in range(pieces):
        describe_piece(haystack, &scan, haystack.pair.b + piece * scan.length)
        filter_piece(haystack, &scan, text, n - (piece + 1) * scan.length, edits, marks)
    return marks
