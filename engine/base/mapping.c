#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for mremap */
#endif

#include "engine/base/mapping.h"

#include <stdint.h>
#include <sys/mman.h>

#if defined(MADV_HUGEPAGE) && defined(MREMAP_MAYMOVE)

enum { LARGEST_SMALL_PAGE = 1 << 16 };

/* The end gets a huge page if it fills half of one. A sanitizer checks only what malloc gives. */
size_t mapping_size_for(size_t bytes) {
#ifdef __SANITIZE_ADDRESS__
  (void)bytes;
  return 0;
#else
  if (bytes < HUGE_PAGE + HUGE_PAGE / 2) return 0;
  const size_t unit = bytes % HUGE_PAGE < HUGE_PAGE / 2 ? LARGEST_SMALL_PAGE : HUGE_PAGE;
  return (bytes + unit - 1) / unit * unit;
#endif
}

Mapping mapping_create(size_t bytes) {
  char *wide =
      mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (wide == MAP_FAILED) return (Mapping){0};
  const size_t skipped = -(uintptr_t)wide % HUGE_PAGE;
  if (skipped) munmap(wide, skipped);
  munmap(wide + skipped + bytes, HUGE_PAGE - skipped);
  madvise(wide + skipped, bytes, MADV_HUGEPAGE);
  return (Mapping){wide + skipped, bytes};
}

/* The kernel moves the pages and copies nothing. It may align only a size of whole huge pages. */
Mapping mapping_grow(Mapping mapping, size_t bytes) {
  bytes += -bytes % HUGE_PAGE;
  void *moved = mremap(mapping.at, mapping.bytes, bytes, MREMAP_MAYMOVE);
  return moved == MAP_FAILED ? (Mapping){0} : (Mapping){moved, bytes};
}

void mapping_destroy(Mapping mapping) { munmap(mapping.at, mapping.bytes); }

#else

size_t mapping_size_for(size_t bytes) { return (void)bytes, 0; }
Mapping mapping_create(size_t bytes) { return (Mapping){NULL, bytes}; }
Mapping mapping_grow(Mapping mapping, size_t bytes) { return (void)mapping, mapping_create(bytes); }
void mapping_destroy(Mapping mapping) { (void)mapping; }

#endif

Mapping mapping_cut(Mapping *from, size_t bytes) {
  bytes += -bytes % HUGE_PAGE;
  const Mapping front =
      bytes > from->bytes ? mapping_grow(*from, bytes) : (Mapping){from->at, bytes};
  if (front.at)
    *from = bytes < from->bytes ? (Mapping){(char *)from->at + bytes, from->bytes - bytes}
                                : (Mapping){0};
  return front;
}
