/* The tables by which a file's format, header and columns are guessed. Each ends with a null row,
 * and the first row that fits wins. Text is compared without case. */
#ifndef DYNDIST_GUESSES_H
#define DYNDIST_GUESSES_H

#include "engine/io/formats/reading.h"

/* Fewer rows than this can fit a pattern by chance; with more than three columns, fewer will do. */
enum { CONVINCING_ROWS = 8, CONVINCING_WIDE_ROWS = 3 };

typedef struct {
  const char *suffix;
  Format format;
} SuffixHint;

/* The content must fit too. */
extern const SuffixHint suffix_hints[];

typedef struct {
  const char *sign, *name;
} UnreadFormat;

#define UNREAD_REFUSAL "this is %s, which is not read; export an edge list, GraphML or GEXF"

extern const UnreadFormat unread_binaries[];   /* by the first bytes */
extern const UnreadFormat unread_xml_roots[];  /* by the root element */
extern const UnreadFormat unread_first_rows[]; /* by how the first row begins; \n is its end */
extern const UnreadFormat unread_suffixes[];
extern const UnreadFormat unread_tables[]; /* by the header's first name, and others in it */

typedef enum {
  WORDS_SURE,  /* they make a row the header */
  WORDS_SHORT, /* they could be labels, so the row must differ from those below it */
  WORDS_LOOSE, /* they could also head other columns, so the data must agree */
} WordsStrength;

typedef struct {
  const char *first, *second;
  WordsStrength strength;
} EndWords;

/* What headers call an edge's ends, without punctuation. */
extern const EndWords end_words[];

/* Words that may stand around those: "from_node_id" is "from". */
extern const char *const filler_words[];

/* Words that both may share, which makes them loose: "from_stop" and "to_stop". */
extern const char *const node_nouns[];

/* What headers call a column that is no end. */
extern const char *const index_words[];

/* What headers call a list of nodes, beside the words above. */
extern const char *const list_words[];

/* What they call numbers that belong to an edge, and are surely no length. */
extern const char *const attribute_words[];

/* Of the columns of tables beside a graph, by preference. An axis's own letter comes first. */
extern const char *const node_titles[],
    *const id_titles[], *const trip_titles[], *const x_titles[], *const y_titles[];

/* Of the last row or column of a pivot table. */
extern const char *const total_titles[];

/* How a column tells each row's direction. */
typedef enum {
  TELLS_IF_ONE_WAY,
  TELLS_IF_TWO_WAY,
  TELLS_BY_SIGN,
  TELLS_BY_WORD, /* as way_of_word() */
} WayCode;

typedef struct {
  const char *name; /* without punctuation */
  WayCode code;
  bool may_mean_other; /* so that a value must show it */
  Way of_empty;
} WayColumn;

extern const WayColumn way_columns[];

Way way_in_column(const WayColumn *column, Text value);

/* What stands between two ends, with Cytoscape's usual relations. */
extern const char *const arrows[];

/* What an arrow, or a word such as Gephi's "Undirected", says of its edge. */
Way way_of_word(Text word);

typedef enum {
  HAS_INDEX_NAME,
  HOLDS_ARROWS,
  HOLDS_TIMES,
  HOLDS_FRACTIONS,
  COUNTS_ROWS,
  HOLDS_STRANGERS, /* none of its values is a node, while the other two columns are alike */
} ColumnTrait;

typedef struct {
  size_t position; /* among the columns that are left */
  ColumnTrait trait;
  const char *reason;
} ColumnRule;

/* Where no header names the ends, columns are set aside by these rules while more than two are
 * left. The first two that remain are the ends. */
extern const ColumnRule column_rules[];

/* For the lists of words. */
bool is_among(Text word, const char *const *words);

#endif
