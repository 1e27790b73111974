/* Asking Linux for huge pages, as NumPy does: a fault for every 4 kB can take longer than filling them. */
#include <stdlib.h>
#include "compiler.h"

#define EG_HUGE_PAGE ((size_t)2 << 20)

#ifdef __linux__
#include <sys/mman.h>
#endif

static void eg_prefer_huge_pages(void *start, size_t size) {
#ifdef MADV_HUGEPAGE
    const size_t page = EG_HUGE_PAGE, before = -(uintptr_t)start % page;
    if (size >= before + page) madvise((char *)start + before, (size - before) / page * page, MADV_HUGEPAGE);
#else
    (void)start, (void)size;
#endif
}

/* Like malloc, for memory that will all be written. */
static void *eg_allocate_pages(size_t size) {
#if defined(MADV_HUGEPAGE) && !EDITGRAPH_CHECKED
    const size_t whole = (size + EG_HUGE_PAGE - 1) / EG_HUGE_PAGE * EG_HUGE_PAGE;
    void *memory;
    if (size > EG_HUGE_PAGE / 2 && posix_memalign(&memory, EG_HUGE_PAGE, whole) == 0) {
        eg_prefer_huge_pages(memory, whole);
        return memory;
    }
#endif
    return malloc(size);
}
