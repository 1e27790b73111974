# Every vector kernel, compiled once for each instruction set and offered as a table of functions.

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport (
    WIDEST_VECTOR, divide_up, eg_highest_bit, eg_lowest_bit, eg_popcount, eg_prefetch, eg_unlikely, round_up,
)
from editgraph._kernels.base.model cimport (
    INDEL, LEVENSHTEIN, OSA, Model, code_t, deletion_of, insertion_of, pair_gain, scores_against, symbol_t,
)
from editgraph._kernels.base.problem cimport A_START, B_END, LOCAL, Pair
from editgraph._kernels.vector.backend cimport Backend
from editgraph._kernels.vector.fronts cimport NOWHERE, Front
from editgraph._kernels.vector.lanes cimport LaneJob, LaneScores, byte_bias
from editgraph._kernels.vector.scan cimport SCAN_CLASSES, Scan
from editgraph._kernels.vector.tile cimport (
    DELETE_BITS, PAIR_BITS, PROFILE_SLOTS, SWAP_BITS, TILE_WORDS, Strip, Tile, striped_header_bytes,
)
from editgraph._kernels.vector.transpose cimport BLOCK, PAD
from editgraph._kernels.vector.words cimport MOST_WORDS, Edits, Panel

include "isa/vocabulary.pxi"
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
