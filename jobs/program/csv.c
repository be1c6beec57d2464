#include "jobs/program/csv.h"

/* A spreadsheet takes a cell that begins with one of these for a formula, and an apostrophe before
 * it for the mark of a text. */
void csv_append_text(Bytes *out, const char *text) {
  const bool is_guarded = strchr("=+-@\t\r'", *text), is_quoted = text[strcspn(text, ",;\"\t\r\n")];
  if (is_quoted) PUSH(*out, '"');
  if (is_guarded) PUSH(*out, '\'');
  for (const char *c = text; *c; c++) {
    if (*c == '"') PUSH(*out, '"');
    PUSH(*out, *c);
  }
  if (is_quoted) PUSH(*out, '"');
}
