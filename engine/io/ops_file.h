/* A stream of operations, one to a line. */
#ifndef DYNDIST_OPS_FILE_H
#define DYNDIST_OPS_FILE_H

#include "engine/io/decimal.h"
#include "engine/io/fields.h"
#include "engine/io/lines.h"
#include "engine/io/names.h"
#include "engine/io/notes.h"

typedef struct {
  char kind;     /* D, A, W, X, Q, P or F */
  Name u, v;     /* X has its node in both */
  Weight weight; /* in the graph's units; NO_WEIGHT if the line has none */
} Operation;

/* Whoever keeps the nodes' names; `parse` does what names_parse() does. */
typedef struct {
  Name (*parse)(void *keeper, Text text, bool create);
  void *keeper;
} Namer;

Namer namer_of(Names *names);

typedef struct {
  Lines *lines;
  Namer namer;
  bool lenient;   /* an unknown label is NO_NAME, not an error */
  bool has_begun; /* a header can no longer come */
  Fields fields;

  /* Of the graph. Without weights, a line that has one is an error. */
  bool weighted;
  uint32_t decimals;
  Listener listener;
  bool has_rounded;
  uint32_t marks; /* each DecimalMark that some weight surely had */
} OpsFile;

/* Reads the line that `lines` has just given. Returns false if it is blank, a comment or the
 * header. */
bool ops_parse(OpsFile *file, Text line, Operation *op);

/* Takes the next line if it is all in the buffer and like "Q 12 345", as nearly all are; else
 * changes nothing. */
static inline bool ops_take_plain(OpsFile *file, Text *line, Operation *op) {
  enum { LONGEST = 48 };
  Lines *lines = file->lines;
  if (lines->buffer.count - lines->at.next < LONGEST || lines->at.after_cr) return false;
  const char *start = lines->buffer.at + lines->at.next, *end;
  op->kind = *start;
  if ((op->kind != 'Q' && op->kind != 'D' && op->kind != 'A' && op->kind != 'P') ||
      start[1] != ' ' || !(end = scan_padded_number(start + 2, &op->u)) || *end != ' ' ||
      !(end = scan_padded_number(end + 1, &op->v)) || *end != '\n')
    return false;
  op->weight = NO_WEIGHT;
  *line = (Text){start, end};
  lines_skip(lines, 1, text_length(*line) + 1);
  return file->has_begun = true;
}

/* False at the end. */
bool ops_next(OpsFile *file, Operation *op);

/* The line's letter if it has the shape of an operation, else 0. */
char ops_shape(Fields *fields, Text line, bool weighted);

#endif
