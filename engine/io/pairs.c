#include "engine/io/pairs.h"

#include "engine/base/parallel.h"
#include "engine/io/digits.h"

enum { PART_BYTES = 1 << 19, USUAL_LINE = 48, LONGEST_LINE = 72, SHORT_RUN = 256 };

typedef struct {
  Pairs *pairs;
  char separator;
  Node least, most;
  const char *starts[MOST_PAIR_THREADS + 1];
  const char *ends[MOST_PAIR_THREADS]; /* how far each part was plain */
} Parsing;

__attribute__((always_inline)) static inline void parse_lines(Parsing *p, size_t part,
                                                              bool has_weights) {
  Edges edges = p->pairs->parts[part];
  Weights weights = p->pairs->weights[part];
  const char *line = p->starts[part];
  const char letter = p->pairs->letter;
  edges.count = weights.count = 0;
  for (uint64_t u, v, weight = 0; line < p->starts[part + 1];) {
    if (letter && (line[0] != letter || line[1] != p->separator)) break;
    const char *c = scan_padded_number(letter ? line + 2 : line, &u);
    if (!c || *c != p->separator || !(c = scan_padded_number(c + 1, &v))) break;
    if (has_weights && (*c != p->separator || !(c = scan_padded_number(c + 1, &weight)))) break;
    /* As a branch, the test for CR does not delay the next line. */
    if (*c != '\n' && (*c != '\r' || *++c != '\n')) break;
    if (MIN(u, v) < p->least || MAX(u, v) > p->most) break;
    PUSH(edges, (Edge){(Node)u, (Node)v});
    if (has_weights) PUSH(weights, weight);
    line = c + 1;
  }
  p->pairs->parts[part] = edges;
  p->pairs->weights[part] = weights;
  p->ends[part] = line;
}

static void parse_part(void *context, size_t part, uint32_t thread) {
  (void)thread;
  Parsing *p = context;
  if (p->pairs->has_weights)
    parse_lines(p, part, true);
  else
    parse_lines(p, part, false);
}

size_t pairs_take(Pairs *pairs, Lines *lines, char separator, Node least, Node most) {
  if (lines->at.number < MAX(pairs->next_try, SHORT_RUN)) return 0;
  const uint32_t threads =
      MAX(1, MIN(pairs->threads - lines->source->has_thread, MOST_PAIR_THREADS));
  const Text ahead = lines_look_ahead(lines, threads > 1 ? (size_t)threads * PART_BYTES : 0);
  if (text_length(ahead) < (size_t)SHORT_RUN * USUAL_LINE) return 0;
  const size_t length = MIN(text_length(ahead) - LONGEST_LINE, (size_t)threads * PART_BYTES);
  Parsing p = {pairs, separator, least, most, {ahead.at}, {0}};
  for (uint32_t part = 1; part <= threads; part++) {
    const char *start = ahead.at + length * part / threads;
    while (start < ahead.at + length && start[-1] != '\n') start++;
    p.starts[part] = start;
  }
  parallel_for(threads, threads, parse_part, &p);
  size_t parts = 0, count = 0;
  do count += pairs->parts[parts++].count;
  while (parts < threads && p.ends[parts - 1] == p.starts[parts]);
  lines_skip(lines, count, (size_t)(p.ends[parts - 1] - ahead.at));
  /* A file that is seldom plain is tried ever more rarely. */
  if (count < SHORT_RUN || parts < threads)
    pairs->next_try = lines->at.number + lines->at.number / 8;
  return parts;
}

void pairs_release(Pairs *pairs) {
  for (size_t part = 0; part < MOST_PAIR_THREADS; part++) {
    RELEASE(pairs->parts[part]);
    RELEASE(pairs->weights[part]);
  }
}
