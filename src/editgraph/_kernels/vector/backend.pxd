# The vector kernels of one instruction set, as a table of functions. kernels.pyx fills it.

from libc.stdint cimport uint8_t, uint16_t, uint64_t

from editgraph._kernels.base.work cimport Work
from editgraph._kernels.vector.many_pairs.bands cimport BandJob
from editgraph._kernels.vector.many_pairs.gains cimport GainJob, GainLookup, GainRow
from editgraph._kernels.vector.many_pairs.jaro cimport JaroCounts
from editgraph._kernels.vector.many_pairs.lanes cimport LaneJob
from editgraph._kernels.vector.many_pairs.mismatches cimport TagGroup
from editgraph._kernels.vector.many_pairs.words cimport Edits, Panel
from editgraph._kernels.vector.one_pair.diagonals cimport DiagonalJob
from editgraph._kernels.vector.one_pair.fronts cimport Front
from editgraph._kernels.vector.one_pair.local_bytes cimport ByteJob
from editgraph._kernels.vector.one_pair.tile cimport Strip, Tile
from editgraph._kernels.vector.profiles cimport ProfileRow
from editgraph._kernels.vector.scan cimport Scan

ctypedef struct Backend:
    int vector_bytes
    void (*prepare_bits)(Strip*) noexcept nogil
    void (*fill_bits)(Strip*, Tile*) noexcept nogil
    void (*prepare_striped)(Strip*, int width) noexcept nogil
    void (*fill_striped)(Strip*, Tile*, int width) noexcept nogil
    void (*fill_bytes)(ByteJob*, Py_ssize_t columns) noexcept nogil
    void (*fill_diagonals)(const DiagonalJob*, Py_ssize_t first, Py_ssize_t stop) noexcept nogil
    void (*fill_profile_row)(ProfileRow*) noexcept nogil
    void (*mix_floats)(float* out, float base, const float** arrays, const float* shares, int count,
                       Py_ssize_t size) noexcept nogil
    Py_ssize_t (*products_above)(const float* a, const float* b, Py_ssize_t size, float least, int* out) noexcept nogil
    void (*transpose)(const uint8_t** starts, const int* lengths, int longest, int width, int pad,
                      char* out) noexcept nogil
    void (*count_edits)(const Panel*, Edits*) noexcept nogil
    void (*count_overhangs)(const Panel*, Edits*, const char* charges) noexcept nogil
    void (*count_jaro)(const Panel*, const char** masks, Py_ssize_t length, int fewest, JaroCounts* out) noexcept nogil
    void (*count_mismatches)(const TagGroup*, const uint8_t* query, uint16_t* counts) noexcept nogil
    void (*count_pairs)(BandJob*) noexcept nogil
    int (*close_signatures)(const uint64_t* signatures, int count, uint64_t own, int most, int* out) noexcept nogil
    void (*fill_gains)(GainJob*, const GainRow* rows, Py_ssize_t count) noexcept nogil
    void (*look_up_gains)(const GainJob*, GainLookup, char* out) noexcept nogil
    int (*advance_front)(Front*) noexcept nogil
    void (*fill_lanes)(LaneJob*) noexcept nogil
    void (*first_peaks)(const char* column, Py_ssize_t rows, int width, int* out) noexcept nogil
    void (*scan)(const Scan*, const uint8_t* text, Py_ssize_t stride, Py_ssize_t blocks,
                 uint64_t* out) noexcept nogil
    void (*count_windows)(char* masks, Py_ssize_t m, Py_ssize_t count, int width) noexcept nogil
    void (*comb)(char* strands, const char* symbols, Py_ssize_t m, Py_ssize_t n, Py_ssize_t first, Py_ssize_t stop,
                 int width) noexcept nogil


cdef inline const Backend* backend_of(const Work* work) noexcept nogil:
    return <const Backend*>work.settings.backend
