# editgraph from Cython: `from editgraph cimport capi`, with `editgraph.get_include()` among the include folders.
# include/editgraph.h describes each name.

from libc.stdint cimport uint32_t

cdef extern from "editgraph.h":
    enum:
        API_VERSION "EDITGRAPH_API_VERSION"
        OK "EDITGRAPH_OK"
        BAD_ARGUMENT "EDITGRAPH_BAD_ARGUMENT"
        WRONG_MODEL "EDITGRAPH_WRONG_MODEL"
        UNKNOWN_SYMBOL "EDITGRAPH_UNKNOWN_SYMBOL"
        TOO_LARGE "EDITGRAPH_TOO_LARGE"
        NO_ALIGNMENT "EDITGRAPH_NO_ALIGNMENT"
        NO_MEMORY "EDITGRAPH_NO_MEMORY"
        STOPPED "EDITGRAPH_STOPPED"
        GAPS_LEFT "EDITGRAPH_GAPS_LEFT"
        GAPS_RIGHT "EDITGRAPH_GAPS_RIGHT"

    const char* CAPSULE "EDITGRAPH_CAPSULE"

    ctypedef struct Model "editgraph_model":
        pass

    ctypedef struct Scratch "editgraph_scratch":
        pass

    ctypedef struct Run "editgraph_run":
        uint32_t length
        uint32_t operation

    ctypedef struct Alignment "editgraph_alignment":
        double score
        ptrdiff_t a_start, a_end, b_start, b_end
        ptrdiff_t run_count
        const Run* runs

    ctypedef struct Api "editgraph_api":
        int version
        Model* (*new_model)(object model, object mode) except NULL
        void (*free_model)(Model* model) noexcept
        Scratch* (*new_scratch)() noexcept nogil
        void (*free_scratch)(Scratch* scratch) noexcept nogil
        void (*stop_on)(Scratch* scratch, const int* flag) noexcept nogil
        int (*distance)(const Model* model, Scratch* scratch, const void* a, ptrdiff_t a_length, int a_width,
                        const void* b, ptrdiff_t b_length, int b_width, double max_distance,
                        double* distance) noexcept nogil
        int (*score)(const Model* model, Scratch* scratch, const void* a, ptrdiff_t a_length, int a_width,
                     const void* b, ptrdiff_t b_length, int b_width, double* score) noexcept nogil
        int (*align)(const Model* model, Scratch* scratch, const void* a, ptrdiff_t a_length, int a_width,
                     const void* b, ptrdiff_t b_length, int b_width, int gaps, Alignment* alignment) noexcept nogil
        const char* (*describe)(int status) noexcept nogil

    const Api* import_api "editgraph_import"() except NULL
