"""Every vector kernel, offered as a table of functions.

setup.py compiles this file's C once for each instruction set, as the module of that name in `isa`.
"""

from cpython.pycapsule cimport PyCapsule_New

from editgraph._kernels.vector.backend cimport Backend

include "isa/vocabulary.pxi"
include "edits.pxi"
include "one_pair/bits.pxi"
include "one_pair/striped_edges.pxi"
include "one_pair/striped.pxi"
include "transpose.pxi"
include "many_pairs/words.pxi"
include "many_pairs/overhangs.pxi"
include "many_pairs/jaro.pxi"
include "many_pairs/mismatches.pxi"
include "many_pairs/bands.pxi"
include "many_pairs/gains.pxi"
include "one_pair/fronts.pxi"
include "many_pairs/lanes.pxi"
include "one_pair/local_bytes.pxi"
include "one_pair/diagonals.pxi"
include "profiles.pxi"
include "scan.pxi"
include "windows.pxi"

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
backend.count_jaro = count_jaro
backend.count_mismatches = count_mismatches
backend.count_pairs = count_pairs
backend.close_signatures = close_signatures
backend.fill_gains = fill_gains
backend.look_up_gains = look_up_gains
backend.advance_front = advance_front
backend.fill_lanes = fill_lanes
backend.first_peaks = first_peaks
backend.scan = scan_text
backend.count_windows = count_windows
backend.comb = comb

KERNELS = PyCapsule_New(&backend, "editgraph.kernels", NULL)
