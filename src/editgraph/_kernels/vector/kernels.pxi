# Every vector kernel, compiled once for each instruction set and offered as a table of functions.

from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY
from libc.stdint cimport INT16_MAX, INT32_MAX, int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport (
    BYTE_VALUES, CACHE_LINE, LOOKUP_BYTES, WIDEST_VECTOR, WORD_BITS, divide_up, eg_highest_bit, eg_lowest_bit,
    eg_popcount, eg_prefetch, eg_unlikely, low_bits, round_up,
)
from editgraph._kernels.base.model cimport (
    INDEL, LEVENSHTEIN, OSA, Model, code_t, deletion_of, insertion_of, opening_of, pair_gain, pair_score,
    scores_against, symbol_t,
)
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, B_START, EXTEND, LOCAL, Pair, given_address, given_score,
)
from editgraph._kernels.vector.backend cimport Backend
from editgraph._kernels.vector.many_pairs.bands cimport LONGEST_IN_BANDS, PAIRS_AT_ONCE, TOO_FAR_APART, BandJob
from editgraph._kernels.vector.many_pairs.gains cimport GAIN_ROWS, GAIN_VECTORS, GainJob, GainLookup, GainRow
from editgraph._kernels.vector.many_pairs.lanes cimport (
    COLUMNS_A_PASS, KEEP_LAST_COLUMN, LARGEST_SQUARE_SIDE, SLOT_VECTORS, LaneJob, LaneScores, byte_bias, gap_vectors,
)
from editgraph._kernels.vector.many_pairs.words cimport (
    BLOCKS_AT_ONCE, LANE_END, LANE_START, MOST_WORDS, TEXT_END, TEXT_START, Edits, Panel,
)
from editgraph._kernels.vector.one_pair.diagonals cimport DIAGONAL_ROWS, Diagonal, DiagonalJob
from editgraph._kernels.vector.one_pair.fronts cimport NOWHERE, Front, GapFronts
from editgraph._kernels.vector.one_pair.local_bytes cimport (
    BYTE_CODES, BYTE_INSERTIONS, BYTE_PROFILES, BYTE_SCORES, BYTE_ZERO, LEVELS_AT_ONCE, ByteJob,
)
from editgraph._kernels.vector.one_pair.tile cimport (
    DELETE_BITS, DOWN_ROW, EDGE_BIT_ROWS, INSERTIONS, MOST_BIT_DEPTH, NOT_UP_ROW, OPENINGS_BELOW_CORNER, PAIR_BITS,
    PROFILE, PROFILE_SLOTS, ROW_BEST, ROW_CLASSES, ROW_CODES, ROW_IS_REAL, ROW_LIFTS, SCORES, SHORT_INSERTIONS,
    SPARE_GAINS, SWAP_BITS, SWAP_ROW, TILE_WORDS, Strip, Tile, edge_parts, edge_row_bytes, edge_rows_bytes,
    place_of_word, right_bits, stored_kinds, striped_scratch_start,
)
from editgraph._kernels.vector.profiles cimport FLOOR_EXPONENT, PROFILE_LANES, ProfileRow
from editgraph._kernels.vector.scan cimport SCAN_CLASSES, SCAN_KEYS, SCAN_SETS, Scan
from editgraph._kernels.vector.transpose cimport BLOCK, PAD, UNPADDED

include "isa/vocabulary.pxi"
include "edits.pxi"
include "one_pair/bits.pxi"
include "one_pair/striped.pxi"
include "transpose.pxi"
include "many_pairs/words.pxi"
include "many_pairs/overhangs.pxi"
include "many_pairs/bands.pxi"
include "many_pairs/gains.pxi"
include "one_pair/fronts.pxi"
include "many_pairs/lanes.pxi"
include "one_pair/local_bytes.pxi"
include "one_pair/diagonals.pxi"
include "profiles.pxi"
include "scan.pxi"

cdef Backend backend
backend.vector_bytes = VEC_BYTES
backend.prepare_bits = prepare_bits
backend.fill_bits = fill_bits
backend.prepare_striped = prepare_striped
backend.fill_striped = fill_striped
backend.fill_bytes = fill_bytes
backend.fill_diagonals = fill_diagonals
backend.fill_profile_row = fill_profile_row
backend.mix_floats = mix_floats
backend.products_above = products_above
backend.transpose = transpose
backend.count_edits = count_edits
backend.count_overhangs = count_overhangs
backend.count_pairs = count_pairs
backend.close_signatures = close_signatures
backend.fill_gains = fill_gains
backend.look_up_gains = look_up_gains
backend.advance_front = advance_front
backend.fill_lanes = fill_lanes
backend.first_peaks = first_peaks
backend.scan = scan_text

KERNELS = PyCapsule_New(&backend, "editgraph.kernels", NULL)
