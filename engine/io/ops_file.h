/* A stream of operations, one to a line. */
#ifndef DYNDIST_OPS_FILE_H
#define DYNDIST_OPS_FILE_H

#include "engine/io/decimal.h"
#include "engine/io/fields.h"
#include "engine/io/lines.h"
#include "engine/io/names.h"
#include "engine/io/notes.h"
#include "engine/io/ops_table.h"

typedef struct {
  char kind;               /* D, A, W, X, R, C, O, Q, P or F */
  Name u, v;               /* a lone node or id is in both */
  bool has_weight, closes; /* the second if that is inf */
  Decimal weight;
} Operation;

typedef struct {
  Lines *lines;
  Namer namer;
  bool lenient;   /* an unknown label is NO_NAME, not an error */
  bool has_begun; /* a header can no longer come */
  Fields fields;
  OpsTable table;
  bool ignores_header; /* as release 0.2.0 did */

  /* Of the graph. Without weights, a line that has one is an error. */
  bool weighted;
  const char *weight_name; /* may be null */
  uint32_t marks;          /* each DecimalMark that some weight surely had */
} OpsFile;

/* Reads the line that `lines` has just given, which it may be given again. Returns false if it is
 * blank, a comment or the header. */
bool ops_parse(OpsFile *file, Text line, Operation *op);

static inline bool ops_may_be_plain(const OpsFile *file) { return !file->table.is_reordered; }

/* A plain line is like "Q 12 345", as nearly all are. */
enum { PLAIN_OVERREAD = 8 };

/* Returns the next line if this one is plain, and else null. It may read so far past the line. */
static inline const char *ops_scan_plain(const char *line, Name *u, Name *v) {
  const char *end;
  return (*line == 'Q' || *line == 'D' || *line == 'A' || *line == 'P') && line[1] == ' ' &&
                 (end = scan_padded_number(line + 2, u)) && *end == ' ' &&
                 (end = scan_padded_number(end + 1, v)) && *end == '\n'
             ? end + 1
             : NULL;
}

/* False at the end. */
bool ops_next(OpsFile *file, Operation *op);

/* The line's letter if it has the shape of an operation, else 0. */
char ops_shape(Fields *fields, Text line, bool weighted);

#endif
