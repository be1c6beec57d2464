/* What the names in a header say about its columns. */
#ifndef DYNDIST_HEADER_WORDS_H
#define DYNDIST_HEADER_WORDS_H

#include "engine/io/fields.h"
#include "engine/io/formats/guesses.h"

typedef struct {
  size_t columns[2];
  WordsStrength strength;
} NamedEnds;

/* Whether two of the fields are names for an edge's ends. */
bool header_names_ends(const Fields *header, NamedEnds *ends);

bool header_names_index(Text name);

/* Whether it could head a list of nodes, as "zone_id" or "Depots" does. */
bool header_names_nodes(Text name);

/* Null unless it could head directions. */
const WayColumn *header_way_column(Text name);

/* Whether it heads an id, a direction or the like, which is no weight. */
bool header_names_attribute(Text name);

/* The kind of table that has this header and lists no edges, or null. */
const char *header_unread_table(const Fields *header);

/* NO_COLUMN if no field is this name. */
size_t header_column(const Fields *header, Text name);

/* The same, or else one that differs only in punctuation and a closing remark in brackets. */
size_t header_column_like(const Fields *header, Text name);

/* The same for the first of these names that the header has. They end with null. */
size_t header_first_called(const Fields *header, const char *const *names);

/* The two numbers or names of --columns. Returns whether they are numbers, and then sets `columns`.
 */
bool parse_columns_option(const char *given, Text names[2], size_t columns[2]);

#endif
