/* What the sampled rows of a table show about its columns, and so which are the ends. */
#ifndef DYNDIST_PROFILE_H
#define DYNDIST_PROFILE_H

#include "engine/io/formats/guesses.h"

enum { PROFILED_COLUMNS = 32 };

typedef enum {
  KIND_WHOLE,
  KIND_FRACTIONS,
  KIND_DATES,
  KIND_CLOCKS,
  KIND_ARROWS,
  KIND_WORDS,
  KIND_GAPS, /* some field is empty, or holds NetworkX's attributes */
} ColumnKind;

typedef struct {
  ColumnKind kind;
  Words values;   /* names, by row */
  Words distinct; /* sorted */
  bool has_index_name;
} Column;

typedef struct {
  Column columns[PROFILED_COLUMNS];
  size_t width; /* of the narrowest row with more than one field */
  size_t rows;
} Profile;

/* Of the rows from `first` on, in place of what it held. */
void profile_take(Profile *profile, const SampleRows *rows, size_t first, char delimiter);
void profile_release(Profile *profile);

/* Whether more rows could show that the third column is an end: those of a sorted list, or of a
 * large graph, seldom meet a node at both ends so soon. */
bool profile_needs_more_rows(const Profile *profile);

/* Whether the first column tells the rows apart, as an index does. */
bool profile_leads_with_keys(const Profile *profile);

/* Whether the first column is such keys, and the ends lie one column right of `ends`. */
bool profile_suggests_row_names(const Profile *profile, const size_t ends[2]);

/* Whether these columns could be the ends, and the first two are no better. */
bool profile_allows_ends(const Profile *profile, const size_t ends[2]);

/* Whether the third of three columns could be weights, and the others the ends. */
bool profile_ends_with_weights(const Profile *profile);

/* Applies column_rules to the columns from `first` on, but for `taken`. Returns the first rule that
 * set one aside, and that column; else null. */
const ColumnRule *profile_guess_ends(const Profile *profile, size_t first, ColumnSet taken,
                                     size_t ends[2], size_t *aside);

/* Whether the first end holds numbers and the second words, as the next free column does. Those two
 * may then as well be the ends. */
bool profile_doubts_ends(const Profile *profile, ColumnSet taken, const size_t ends[2]);

/* Whether the text is a date or a time of day. */
bool text_is_time(Text text);

#endif
