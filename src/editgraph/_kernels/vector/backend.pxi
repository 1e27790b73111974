# Every vector kernel, compiled once for each instruction set and offered as a table of functions.

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from editgraph._kernels.common cimport (
    A_START, B_END, BLOCK, DELETE_BITS, INDEL, LEVENSHTEIN, LOCAL, MOST_WORDS, NOWHERE, OSA, PAD, PAIR_BITS,
    PROFILE_SLOTS, SCAN_CLASSES, SWAP_BITS, TILE_WORDS, WIDEST_VECTOR, Backend, Edits, Front, LaneJob, LaneScores,
    Model, Pair, Panel, Scan, Strip, Tile, byte_bias, code_t, deletion_of, divide_up, eg_highest_bit, eg_lowest_bit,
    eg_popcount, eg_prefetch, eg_unlikely, insertion_of, pair_gain, round_up, scores_against, striped_header_bytes,
    symbol_t,
)

include "vocabulary.pxi"
include "edits.pxi"
include "bits.pxi"
include "striped.pxi"
include "transpose.pxi"
include "words.pxi"
include "fronts.pxi"
include "lanes.pxi"
include "scan.pxi"

cdef Backend backend = Backend(
    VEC_BYTES, prepare_bits, fill_bits, prepare_striped, fill_striped, transpose, panel_rows, panel_masks,
    panel_distances, pair_distances, advance_front, fill_lanes, first_peaks, scan_text,
)

KERNELS = PyCapsule_New(&backend, "editgraph.kernels", NULL)
