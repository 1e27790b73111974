"""The longest common substring, by the suffix automaton of the shorter sequence (Blumer and others, 1985).

A state stands for the substrings that end at the same positions, of which `length` is the longest. Its `link` leads
to the state of their longest suffix that ends elsewhere too. The longer sequence is read along the edges, and where
no edge fits, links shorten the match until one does.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport HASH_FACTOR
from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.problem cimport Pair, load_pair
from editgraph._kernels.base.sequences cimport Packed
from editgraph._kernels.base.work cimport (
    CELLS, GRID, MISS_EFFORT, STRIP, Work, Workspace, borrow, give_back, reserve, spend,
)

cdef enum:
    LONGEST_AUTOMATON = 1_000_000_000  # three edges a symbol are numbered in 32 bits
    DROPPED_BITS = 29  # the poor ones of a hash; the rest number the largest table
    ROOT = 1
    STATES_A_SYMBOL = 2  # at most
    EDGES_A_SYMBOL = 3
    SLOTS_A_SYMBOL = 4  # at least
    FEWEST_SLOTS = 16  # a cache line of them

ctypedef struct State:
    uint32_t length
    uint32_t link
    uint32_t first_end  # where its substrings first end
    uint32_t edges  # the first of its list; 0 is none, as is state 0

ctypedef struct Edge:
    uint32_t source
    code_t symbol
    uint32_t target
    uint32_t next

ctypedef struct Automaton:
    State* states
    Edge* edges
    uint32_t* table  # edges by the hash of source and symbol, so that any alphabet takes constant time
    size_t mask
    uint32_t state_count
    uint32_t edge_count

ctypedef struct Match:
    int64_t length
    int64_t a_end
    int64_t b_end


cdef inline uint32_t* slot_of(Automaton* graph, uint32_t source, code_t symbol) noexcept nogil:
    """The slot of an edge, or the free one that it would take. A free one holds edge 0, whose target is 0."""
    cdef size_t at = ((<uint64_t>symbol << 32 | source) * HASH_FACTOR >> DROPPED_BITS) & graph.mask
    while graph.table[at] and (graph.edges[graph.table[at]].source != source
                               or graph.edges[graph.table[at]].symbol != symbol):
        at = (at + 1) & graph.mask
    return graph.table + at


cdef inline Edge* edge_of(Automaton* graph, uint32_t source, code_t symbol) noexcept nogil:
    return graph.edges + slot_of(graph, source, symbol)[0]


cdef inline void add_edge(Automaton* graph, uint32_t source, code_t symbol, uint32_t target) noexcept nogil:
    graph.edge_count += 1
    graph.edges[graph.edge_count] = Edge(source, symbol, target, graph.states[source].edges)
    graph.states[source].edges = slot_of(graph, source, symbol)[0] = graph.edge_count


cdef inline uint32_t add_state(Automaton* graph, uint32_t length, uint32_t link, uint32_t end) noexcept nogil:
    graph.state_count += 1
    graph.states[graph.state_count] = State(length, link, end, 0)
    return graph.state_count


cdef uint32_t extend(Automaton* graph, uint32_t last, code_t symbol) noexcept nogil:
    """Append a symbol to the sequence whose whole is the state `last`, and return the state of the new whole."""
    cdef uint32_t length = graph.states[last].length + 1
    cdef uint32_t added = add_state(graph, length, ROOT, length)
    cdef uint32_t target, clone, edge
    while last and edge_of(graph, last, symbol).target == 0:
        add_edge(graph, last, symbol, added)
        last = graph.states[last].link
    if last == 0:
        return added
    target = edge_of(graph, last, symbol).target
    length = graph.states[last].length + 1
    graph.states[added].link = target
    if graph.states[target].length != length:
        # Only the shorter substrings of `target` end here too, so they move to a state of their own.
        clone = add_state(graph, length, graph.states[target].link, graph.states[target].first_end)
        edge = graph.states[target].edges
        while edge:
            add_edge(graph, clone, graph.edges[edge].symbol, graph.edges[edge].target)
            edge = graph.edges[edge].next
        while last and edge_of(graph, last, symbol).target == target:
            edge_of(graph, last, symbol).target = clone
            last = graph.states[last].link
        graph.states[target].link = graph.states[added].link = clone
    return added


cdef int build(Work* work, Automaton* graph, const code_t* codes, Py_ssize_t length) except -1 nogil:
    cdef Py_ssize_t slots = FEWEST_SLOTS
    cdef Py_ssize_t at
    while slots < SLOTS_A_SYMBOL * length:
        slots *= 2
    graph.states = <State*>reserve(work, GRID, (ROOT + 1 + STATES_A_SYMBOL * length) * sizeof(State))
    graph.edges = <Edge*>reserve(work, CELLS, (1 + EDGES_A_SYMBOL * length) * sizeof(Edge))
    graph.table = <uint32_t*>reserve(work, STRIP, slots * sizeof(uint32_t))
    graph.mask = slots - 1
    graph.state_count = graph.edge_count = 0
    for at from 0 <= at < slots by FEWEST_SLOTS:
        memset(graph.table + at, 0, FEWEST_SLOTS * sizeof(uint32_t))
        spend(work, MISS_EFFORT)
    graph.edges[0].target = 0
    cdef uint32_t whole = add_state(graph, 0, 0, 0)
    for at in range(length):
        whole = extend(graph, whole, codes[at])
        spend(work, SLOTS_A_SYMBOL * MISS_EFFORT)
    return 0


cdef int search(Work* work, const Pair* pair, Match* best) except -1 nogil:
    cdef bint a_is_built = pair.m < pair.n
    cdef const code_t* read = pair.b if a_is_built else pair.a
    cdef uint32_t state = ROOT
    cdef Py_ssize_t length = 0  # of the match that ends at the symbol just read
    cdef Py_ssize_t at
    cdef Automaton graph
    cdef Match found
    build(work, &graph, pair.a if a_is_built else pair.b, min(pair.m, pair.n))
    for at in range(max(pair.m, pair.n)):
        while state != ROOT and edge_of(&graph, state, read[at]).target == 0:
            state = graph.states[state].link
            length = graph.states[state].length
        if edge_of(&graph, state, read[at]).target:
            state = edge_of(&graph, state, read[at]).target
            length = length + 1
        found = Match(length, graph.states[state].first_end, at + 1)
        if not a_is_built:
            found.a_end, found.b_end = found.b_end, found.a_end
        if length > best.length or length == best.length and found.a_end < best.a_end:
            best[0] = found
        spend(work, EDGES_A_SYMBOL * MISS_EFFORT)
    return 0


def longest_substring(Packed both not None):
    """Return its length, and where it ends in each of the two sequences."""
    cdef Workspace workspace = borrow(None)
    cdef Match best = Match(0, 0, 0)
    cdef Pair pair
    if min(both.lengths()) > LONGEST_AUTOMATON:
        raise ValueError(f"the shorter sequence may have at most {LONGEST_AUTOMATON:,} symbols; split it")
    with nogil:
        load_pair(&workspace.work, &pair, &both.sequences, 0, &both.sequences, 1)
        search(&workspace.work, &pair, &best)
    give_back(workspace)
    return best.length, best.a_end, best.b_end
