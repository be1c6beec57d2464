/* Delimited fields with CSV quoting, and names written so that they read back. */
#ifndef DYNDIST_FIELDS_H
#define DYNDIST_FIELDS_H

#include "engine/io/text.h"

/* As a delimiter: any run of blanks. */
enum { BLANKS = ' ' };

#define NO_COLUMN SIZE_MAX

/* A bit for each of the first columns. */
typedef uint64_t ColumnSet;

static inline ColumnSet column_set(size_t column) {
  return column < 64 ? UINT64_C(1) << column : 0;
}
static inline bool is_among_columns(ColumnSet set, size_t column) {
  return set & column_set(column);
}

typedef struct {
  Text text; /* without its quotes; a quote inside is still doubled */
  bool quoted;
} Field;

typedef struct {
  VECTOR(Field) all; /* but for empty ones at the end */
  Bytes scratch;
  bool is_open; /* the last split failed because the line ends within quotes */
} Fields;

/* As NetworkX writes an edge's attributes: {} or {'weight': 2}. */
static inline bool is_dictionary(Text text) {
  return text_length(text) >= 2 && *text.at == '{' && text.end[-1] == '}' &&
         (text.at[1] == '\'' || text_length(text) == 2);
}

/* Returns false if a quote is not closed, or text follows it. With BLANKS, a `#` that begins a
 * field after the first two starts a comment. A tuple, such as (0, 1), is one field, and so is a
 * dictionary that ends the line. */
bool fields_split(Fields *fields, Text line, char delimiter);

/* For a header that has no name for its first column. */
void fields_prepend_empty(Fields *fields);

void fields_release(Fields *fields);

Text fields_unescape(Fields *fields, Text escaped);

/* The field's text with doubled quotes undone, valid until the next call. */
static inline Text fields_text(Fields *fields, size_t index) {
  const Field *field = &fields->all.at[index];
  return field->quoted ? fields_unescape(fields, field->text) : field->text;
}

/* As it is written; empty past the last. */
static inline Text fields_at(const Fields *fields, size_t index) {
  return index < fields->all.count ? fields->all.at[index].text : text_of("");
}

/* Appends a label, quoted if it holds a blank, a delimiter or a quote, or begins like a comment. */
void fields_append_label(Bytes *out, const char *label);

#endif
