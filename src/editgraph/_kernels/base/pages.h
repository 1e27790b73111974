/* Asking Linux for huge pages, as NumPy does: a fault for every 4 kB can take longer than filling them. */
#include <stddef.h>
#include <stdint.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

static void eg_prefer_huge_pages(void *start, size_t size) {
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)2 << 20, before = -(uintptr_t)start % page;
    if (size >= before + page) madvise((char *)start + before, (size - before) / page * page, MADV_HUGEPAGE);
#else
    (void)start, (void)size;
#endif
}
