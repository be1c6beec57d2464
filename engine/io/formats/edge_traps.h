/* Files that parse as edge lists but mean something else. Each trap needs the whole file as
 * evidence. Its message names an option only with the condition on which that is right. */
#ifndef DYNDIST_EDGE_TRAPS_H
#define DYNDIST_EDGE_TRAPS_H

#include "engine/io/formats/edge_layout.h"

/* How many labels of some kind there are, and the first. */
typedef struct {
  uint64_t line;
  Name name;
  uint64_t count;
} Sighting;

typedef struct {
  uint64_t rows, first_line;

  /* Each holds of all rows so far. */
  bool first_counts_rows, first_is_flag, third_is_sign, all_numeric;
  bool second_follows_first, third_is_constant;
  uint64_t last_first, last_third;
  bool saw_zero_flag_undo;
  Table flagged;
  uint64_t minus_line;

  uint64_t widths; /* a bit for each number of fields seen */
  size_t first_width;
  uint64_t ragged_line;

  bool saw_attributes; /* as NetworkX writes them: {'weight': 2} */

  uint64_t spaced_label_line; /* where they come later than third */

  Sighting hashtag; /* comments that would fit as edges */
  bool hashtag_is_amid_data, saw_lone_hash;
  Sighting odd_number, overflow, word;
} EdgeTraps;

/* A third column that is known to hold weights or the like is no sign and no node. */
void traps_init(EdgeTraps *traps, bool third_is_value, size_t width);

/* Refuses what the name and comments show. */
void traps_check_start(const Reading *reading);

void traps_see_row(EdgeTraps *traps, const Fields *fields, uint64_t line);

/* `fields` is null unless the comment would fit as an edge. */
void traps_see_comment(EdgeTraps *traps, const Reading *reading, const EdgeLayout *layout, Text row,
                       const Fields *fields);

void traps_see_new_label(EdgeTraps *traps, const Names *names, Name name, uint64_t line);
void traps_check_end(EdgeTraps *traps, const Reading *reading, const EdgeLayout *layout);

/* For a message about rows of many widths: how to read them as lists. */
const char *traps_lists_hint(const EdgeLayout *layout);

#endif
