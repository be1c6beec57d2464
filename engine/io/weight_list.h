/* A file's weights as they are written, until all are known and their unit can be chosen. */
#ifndef DYNDIST_WEIGHT_LIST_H
#define DYNDIST_WEIGHT_LIST_H

#include "engine/graph/graph.h"
#include "engine/io/notes.h"
#include "engine/io/weight_text.h"

/* The rest of a Decimal. */
typedef struct {
  int16_t exponent;
  uint8_t tail;
  uint8_t doubtful_mark; /* a DecimalMark */
  bool is_infinite;
} WeightScale;

typedef struct {
  uint64_t line; /* 0 if there is none */
  char text[sizeof "999,999"];
} DoubtfulWeight;

/* A zeroed list is empty. */
typedef struct {
  Weights values;             /* digits; once settled, units, or NO_WEIGHT for inf */
  VECTOR(WeightScale) scales; /* beside them; those past the last are whole */
  uint64_t placeholders;
  uint64_t heaviest, heaviest_line;
  uint32_t decimals_to_keep;
  uint64_t finest_line; /* of the first weight that needs those */

  /* By mark: the first weight that surely has it, and the first that may. */
  uint64_t sure_lines[MARK_COMMA + 1];
  DoubtfulWeight doubtful[MARK_COMMA + 1];
  bool doubts_points; /* the file may be from a spreadsheet that groups thousands by them */
} WeightList;

static inline void weights_add_whole(WeightList *list, uint64_t weight, uint64_t line) {
  PUSH(list->values, weight);
  if (weight <= list->heaviest) return;
  list->heaviest = weight;
  list->heaviest_line = line;
}

/* Fails if the text is no weight. */
void weights_add(WeightList *list, const Lines *lines, uint64_t line, Text text);

/* Keeps the place of an entry that has no say in the unit, as a loop has none. */
static inline void weights_add_placeholder(WeightList *list) {
  PUSH(list->values, 0);
  list->placeholders++;
}

/* In place of a number of decimal places. */
enum {
  DECIMALS_THAT_KEEP_VALUES = -1,
  DECIMALS_OF_0_2 = -2, /* all, as far as the mean gets seven digits */
};

typedef VECTOR(Decimal) Decimals;

/* Turns the values into units of 10^-decimals, none past MAX_TOTAL_WEIGHT, and returns the
 * decimals. Those that it chooses leave room for so many `copies` of each weight. `written`, unless
 * null, gets the values as they were. */
uint32_t weights_settle(WeightList *list, const Lines *lines, Listener listener, int32_t wanted,
                        uint32_t copies, Decimals *written);

_Noreturn void weights_refuse_total(const WeightList *list, const Lines *lines, uint32_t decimals);

void weights_release(WeightList *list);

#endif
