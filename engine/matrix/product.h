/* Part of labels.c, which includes it for each width. It takes PRODUCT(name), the type Label and
 * INFINITE_LABEL, and leaves them undefined. */

/* Four lanes at a time, so that a sum is loaded and stored less often. */
__attribute__((always_inline)) static inline void PRODUCT(lower_sums)(const Label *source,
                                                                      size_t lanes, size_t count,
                                                                      const Label *targets,
                                                                      Label *sums) {
  size_t finite[MOST_LANES + 3], finite_count = 0;
  for (size_t lane = 0; lane < lanes; lane++) {
    finite[finite_count] = lane;
    finite_count += source[lane] != INFINITE_LABEL;
  }
  for (; finite_count % 4; finite_count++) finite[finite_count] = finite[0];
  for (const size_t *four = finite; four < finite + finite_count; four += 4) {
    const Label a = source[four[0]], b = source[four[1]], c = source[four[2]], d = source[four[3]];
    const Label *of_a = targets + four[0] * count, *of_b = targets + four[1] * count,
                *of_c = targets + four[2] * count, *of_d = targets + four[3] * count;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
      const Label first = MIN(a + of_a[i], b + of_b[i]), second = MIN(c + of_c[i], d + of_d[i]);
      const Label least = MIN(first, second), known = sums[i];
      sums[i] = MIN(known, least);
    }
  }
}

__attribute__((always_inline)) static inline void
PRODUCT(find_sums)(const Label *labels, const Blocks *b, size_t member, Label *sums) {
  const size_t count = b->members[INWARD].count;
#pragma omp simd
  for (size_t i = 0; i < count; i++) sums[i] = INFINITE_LABEL;
  for (const Block *block = b->blocks.at; block < b->blocks.at + b->blocks.count; block++) {
    const Span sources = block->members[OUTWARD], targets = block->members[INWARD];
    if (!span_holds(sources, member)) continue;
    const Label *first = labels + block->first_label;
    PRODUCT(lower_sums)
    (first + (member - sources.first) * block->lanes, block->lanes, span_length(targets),
     first + span_length(sources) * block->lanes, sums + targets.first);
  }
}

#ifdef DYNDIST_X86_KERNELS
__attribute__((target("avx2"))) static void
PRODUCT(find_sums_avx2)(const Label *labels, const Blocks *b, size_t member, Label *sums) {
  PRODUCT(find_sums)(labels, b, member, sums);
}

__attribute__((target("avx512f"))) static void
PRODUCT(find_sums_avx512)(const Label *labels, const Blocks *b, size_t member, Label *sums) {
  PRODUCT(find_sums)(labels, b, member, sums);
}
#endif

static void PRODUCT(multiply)(const void *labels, Vectors vectors, const Blocks *b, size_t member,
                              void *scratch, MatrixRow *row) {
  Label *sums = scratch;
#ifdef DYNDIST_X86_KERNELS
  if (vectors == VECTORS_AVX512) PRODUCT(find_sums_avx512)(labels, b, member, sums);
  if (vectors == VECTORS_AVX2) PRODUCT(find_sums_avx2)(labels, b, member, sums);
#endif
  if (vectors == VECTORS_NONE) PRODUCT(find_sums)(labels, b, member, sums);
  const Member *targets = b->members[INWARD].at;
  Weight *distances = row->distances.at;
  for (size_t i = 0, count = b->members[INWARD].count; i < count; i++) {
    const Weight sum = sums[i] == INFINITE_LABEL ? NO_WEIGHT : sums[i],
                 known = distances[member_position(targets[i])];
    distances[member_position(targets[i])] = MIN(known, sum);
  }
}

#undef PRODUCT
#undef Label
#undef INFINITE_LABEL
