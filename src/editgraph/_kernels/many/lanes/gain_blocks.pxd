# A model and a block of targets, a target a lane, as vector/many_pairs/gains.pxi takes them.
#
# A pair *gains* its score plus the gap penalties of both symbols, and a *lift* is those penalties for a whole sequence.
# That kernel adds up gains as whole numbers. Where a model's are not, or are too large, each is rounded up to a
# multiple of a `step`. A *profile* holds what one symbol of a query gains against every symbol of the block.

from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, UINT16_MAX, int32_t, int64_t, uint16_t, uint32_t, uint8_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport LOOKUP_BYTES
from editgraph._kernels.base.model cimport Model, class_of, code_t, entry_of, score_entry
from editgraph._kernels.base.sequences cimport Lengths, Sequences, code_at, length_of
from editgraph._kernels.base.work cimport BATCH_CELLS, BATCH_COLUMNS, BATCH_SCRATCH, BATCH_SYMBOLS, reserve
from editgraph._kernels.many.comparison cimport AllPairs
from editgraph._kernels.many.lane_model cimport MOST_LANE_CLASSES
from editgraph._kernels.many.sinks cimport Dense, Sink
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.gains cimport (
    GAIN_ROWS, GAIN_SLOTS, GAIN_VECTORS, MOST_GAIN_LANES, GainJob, GainLookup,
)

cdef enum:
    LONGEST_FOR_GAINS = 2048
    ROUNDED_LEVELS = 512  # steps in the largest gain
    NO_CODE = -1
    PLANES_BYTES = 4 * LOOKUP_BYTES  # of one class

ctypedef struct Gains:
    # A model as the kernel takes it.
    bint is_exact
    double step
    double top  # the largest gain, in steps
    double top_score
    double least_query_gap
    double least_target_gap
    double most_target_gap
    const int64_t* query_gaps  # by class
    const int64_t* target_gaps
    double transpose
    uint8_t* planes  # by the query's class, as `look_up_gains` takes them; NULL if the classes are too many

ctypedef struct GainBlock:
    const int64_t* targets
    int count
    Lengths lengths
    Py_ssize_t least_target
    bint is_loaded
    GainJob job
    char* profiles  # GAIN_SLOTS rows of gains
    int64_t codes[GAIN_SLOTS]  # whose gains those are
    double lifts[MOST_GAIN_LANES]
    int32_t lift_steps[MOST_GAIN_LANES]  # the same, rounded down

ctypedef fused gain_lane_t:
    uint16_t
    uint32_t


cdef inline int gain_column_bytes(const AllPairs* job) noexcept nogil:
    return GAIN_VECTORS * backend_of(job.work).vector_bytes


cdef inline bint fit_gains(Gains* gains, const AllPairs* job, Sink sink) noexcept nogil:
    """Describe the model, or return False if the kernel cannot serve it."""
    cdef const Model* model = job.model
    cdef double most_query_gap = 0
    cdef code_t x
    gains.query_gaps = model.gaps.deletion if job.query_is_a else model.gaps.insertion
    gains.target_gaps = model.gaps.insertion if job.query_is_a else model.gaps.deletion
    gains.transpose = entry_of(model, &model.transpose)
    gains.least_query_gap = gains.least_target_gap = INFINITY
    gains.top_score = gains.most_target_gap = 0
    for x in range(model.listed + 1):
        gains.top_score = max(gains.top_score, model.ideal[x])
        gains.least_query_gap = min(gains.least_query_gap, entry_of(model, gains.query_gaps + x))
        gains.least_target_gap = min(gains.least_target_gap, entry_of(model, gains.target_gaps + x))
        most_query_gap = max(most_query_gap, entry_of(model, gains.query_gaps + x))
        gains.most_target_gap = max(gains.most_target_gap, entry_of(model, gains.target_gaps + x))
    cdef double top = gains.top_score + most_query_gap + gains.most_target_gap
    gains.is_exact = job.has_whole_numbers and top * (min(job.longest_target, LONGEST_FOR_GAINS) + 2) <= INT32_MAX
    gains.step = 1 if gains.is_exact else top / ROUNDED_LEVELS
    gains.top = top if gains.is_exact else ROUNDED_LEVELS + 1
    gains.planes = NULL
    if model.swaps and max(job.queries.alphabet, job.targets.alphabet) > UINT16_MAX:  # two codes share a lane
        return False
    return 0 < gains.step < INFINITY and (gains.is_exact or not sink.is_dense or (<Dense>sink).has_bound)


cdef inline int in_steps(const Gains* gains, double gain) noexcept nogil:
    """A pair that gains nothing is no better than the two gaps around it, so a forbidden one needs no mark."""
    if gain <= 0:
        return 0
    return <int>gain if gains.is_exact else <int>(gain / gains.step) + 1


cdef inline int gain_between(const AllPairs* job, const Gains* gains, code_t asked, code_t held) noexcept nogil:
    """The gain of a symbol of the query with one of a target."""
    cdef const Model* model = job.model
    return in_steps(gains, entry_of(model, score_entry(model, asked, held) if job.query_is_a
                                    else score_entry(model, held, asked))
                    + entry_of(model, gains.query_gaps + class_of(model, asked))
                    + entry_of(model, gains.target_gaps + class_of(model, held)))


cdef inline int tabulate_planes(const AllPairs* job, Gains* gains) except -1 nogil:
    """One class more than the model's is padding, which gains nothing."""
    cdef code_t other = job.model.listed
    cdef Py_ssize_t size = (other + 1) * PLANES_BYTES
    cdef code_t asked, held
    cdef int gain, byte
    if other > MOST_LANE_CLASSES:
        return 0
    gains.planes = <uint8_t*>memset(reserve(job.work, BATCH_SYMBOLS, size), 0, size)
    for asked in range(other + 1):
        for held in range(other + 1):
            gain = gain_between(job, gains, asked, held + (held == other))
            for byte in range(PLANES_BYTES // LOOKUP_BYTES):
                gains.planes[asked * PLANES_BYTES + byte * LOOKUP_BYTES + held] = <uint8_t>(gain >> 8 * byte)
    return 0


cdef inline void lay_out_codes(const AllPairs* job, GainBlock* block, gain_lane_t* codes) noexcept nogil:
    """Fill the arrays that `GainJob` has by column."""
    cdef Sequences targets = job.targets
    cdef Py_ssize_t lanes = gain_column_bytes(job) // sizeof(gain_lane_t)
    cdef Py_ssize_t size = block.job.columns * lanes
    cdef gain_lane_t* classes = <gain_lane_t*>block.job.classes
    cdef gain_lane_t* pairs = <gain_lane_t*>block.job.pairs
    cdef gain_lane_t padding = <gain_lane_t>-1
    cdef gain_lane_t each_byte = padding // 0xff
    cdef gain_lane_t other = min(job.model.listed, <code_t>MOST_LANE_CLASSES)
    cdef Py_ssize_t lane, at, start
    memset(codes, 0xff, size * sizeof(gain_lane_t))
    for lane in range(block.count):
        start = targets.offsets[block.targets[lane]]
        for at in range(length_of(&targets, block.targets[lane])):
            codes[at * lanes + lane] = code_at(&targets, start + at)
    for at in range(size):
        classes[at] = ((codes[at] if codes[at] < other else other) + (codes[at] == padding)) * each_byte
    if job.model.swaps:
        # A code beside itself is no swap, so zeros will do for padding and for the first column.
        memset(pairs, 0, min(lanes, size) * sizeof(gain_lane_t))
        for at in range(lanes, size):
            pairs[at] = 0 if codes[at] == padding else codes[at] | codes[at - lanes] << 4 * sizeof(gain_lane_t)


cdef inline double lift_of_target(const AllPairs* job, const Gains* gains, Py_ssize_t target) noexcept nogil:
    cdef double lift = 0
    cdef Py_ssize_t at
    if gains.least_target_gap == gains.most_target_gap:
        return gains.least_target_gap * length_of(&job.targets, target)
    for at in range(job.targets.offsets[target], job.targets.offsets[target + 1]):
        lift += entry_of(job.model, gains.target_gaps + class_of(job.model, code_at(&job.targets, at)))
    return lift


cdef inline int load_block(const AllPairs* job, const Gains* gains, GainBlock* block) except -1 nogil:
    cdef Py_ssize_t row_bytes = block.lengths.longest * gain_column_bytes(job)
    cdef char* codes = reserve(job.work, BATCH_COLUMNS, 3 * row_bytes)
    cdef int lane
    block.job.columns = block.lengths.longest
    block.job.codes = codes
    block.job.classes = codes + row_bytes
    block.job.pairs = codes + 2 * row_bytes
    block.job.scratch = reserve(job.work, BATCH_SCRATCH, GAIN_ROWS * (row_bytes + 2 * gain_column_bytes(job)))
    block.profiles = reserve(job.work, BATCH_CELLS, GAIN_SLOTS * row_bytes)
    memset(block.codes, NO_CODE, sizeof(block.codes))
    if block.job.width == 2:
        lay_out_codes(job, block, <uint16_t*>codes)
    else:
        lay_out_codes(job, block, <uint32_t*>codes)
    for lane in range(block.count):
        block.lifts[lane] = lift_of_target(job, gains, block.targets[lane])
        block.lift_steps[lane] = <int32_t>(block.lifts[lane] / gains.step)
    block.is_loaded = True
    return 0


cdef inline void ask_each_gain(const AllPairs* job, const Gains* gains, const GainBlock* block, code_t asked,
                               gain_lane_t* out) noexcept nogil:
    cdef const gain_lane_t* codes = <const gain_lane_t*>block.job.codes
    cdef Py_ssize_t at
    for at in range(block.job.columns * gain_column_bytes(job) // <Py_ssize_t>sizeof(gain_lane_t)):
        out[at] = 0 if codes[at] == <gain_lane_t>-1 else gain_between(job, gains, asked, codes[at])


cdef inline void build_profile(const AllPairs* job, const Gains* gains, const GainBlock* block, code_t asked,
                               char* out) noexcept nogil:
    """Write what a symbol of the query gains against each column of each lane."""
    if gains.planes != NULL:
        backend_of(job.work).look_up_gains(&block.job, GainLookup(
            planes=gains.planes + class_of(job.model, asked) * PLANES_BYTES, classes=job.model.listed + 2, code=asked,
            with_itself=gain_between(job, gains, asked, asked)), out)
    elif block.job.width == 2:
        ask_each_gain(job, gains, block, asked, <uint16_t*>out)
    else:
        ask_each_gain(job, gains, block, asked, <uint32_t*>out)
