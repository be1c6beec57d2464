/* What bundle.c needs of bundle_kernel.c and weighted_kernel.c, which are compiled once for each
 * shape of row and each instruction set. */
#ifndef DYNDIST_BUNDLE_KERNEL_H
#define DYNDIST_BUNDLE_KERNEL_H

#include "engine/trees/bundle.h"

struct BundleKernel {
  uint32_t level_bytes, lanes;

  void (*clear_lanes)(Bundle *bundle, Lanes lanes);

  /* Repairs the changes from the bundle's time to `time`, and grows trees in the `planted` lanes,
   * which are clear. Returns false if the levels need a wider kernel. */
  bool (*repair)(Bundle *bundle, BundleScratch *scratch, Timeline *timeline, uint32_t thread,
                 Time time, Lanes planted);

  /* Null with weights. */
  void (*bounds)(const Bundle *bundle, const Probe *probes, size_t count, size_t known,
                 Bounds *bounds);
  void (*label)(const Bundle *bundle, Exits exits, Direction direction, Weight *label);
  void (*sums)(const Bundle *bundle, ExitTable table, const Probe *probes, const uint32_t *picks,
               size_t count, Weight *sums);
  void (*store_lower_bounds)(Bundle *bundle, Direction direction);
};

/* By instruction set, bits in a level, and lanes. */
extern const BundleKernel kernel_portable_8x32, kernel_portable_16x32, kernel_portable_32x32,
    kernel_portable_8x64, kernel_portable_16x64, kernel_portable_32x64, kernel_avx512_8x64,
    kernel_avx512_16x32, kernel_avx512_16x64, kernel_avx2_8x64, kernel_avx2_16x64, kernel_avx2_8x16,
    kernel_avx2_8x32, kernel_avx2_16x8, kernel_avx2_16x16, kernel_avx2_16x32;

extern const BundleKernel weighted_portable_16x32, weighted_portable_32x32, weighted_portable_64x32,
    weighted_avx2_16x16, weighted_avx2_16x32, weighted_avx2_32x8, weighted_avx2_32x16,
    weighted_avx2_32x32, weighted_avx512_16x32, weighted_avx512_32x16, weighted_avx512_32x32,
    weighted_avx2_64x8, weighted_avx2_64x16, weighted_avx2_64x32, weighted_avx512_64x8,
    weighted_avx512_64x16, weighted_avx512_64x32;

/* Without directions, the trees out from the roots also lead in to them. */
static inline void *const *bundle_pages(const Bundle *bundle, Direction direction) {
  return bundle->pages[MIN(direction, bundle->directions - 1)].at;
}

/* The lower bound from the greatest `gap` between two finite levels of a lane, and the least level
 * `alone` in a lane whose other level is infinite (NO_LEVEL if there is no such lane). */
static inline Level lower_bound(Level depth, Level gap, Level alone) {
  if (alone == NO_LEVEL) return gap;
  return depth == NO_LEVEL ? NO_LEVEL : MAX(gap, depth + 1 - alone);
}

#endif
