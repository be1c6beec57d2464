#include "engine/io/fields.h"

static inline const char *skip_blanks(const char *c, const char *end, char delimiter) {
  while (c < end && is_blank(*c) && (*c != delimiter || delimiter == BLANKS)) c++;
  return c;
}

/* The quote that closes a field whose text begins at `c`, or null. */
static const char *closing_quote(const char *c, const char *end) {
  for (; c < end; c++) {
    if (*c != '"') continue;
    if (c + 1 == end || c[1] != '"') return c;
    c++;
  }
  return NULL;
}

static inline const char *field_end(const char *c, const char *end, char delimiter) {
  if (delimiter == BLANKS)
    while (c < end && !is_blank(*c)) c++;
  else
    while (c < end && *c != delimiter) c++;
  return c;
}

/* The end of a field that begins with a bracket. Delimiters within brackets belong to it, if those
 * close soon and hold a comma. No tuple begins in what has been scanned in vain, up to `*scanned`.
 */
static const char *tuple_end(const char *start, const char *end, char delimiter,
                             const char **scanned) {
  enum { LONGEST_TUPLE = 256 };
  if (delimiter == '\t' || start < *scanned) return field_end(start, end, delimiter);
  const size_t reach = MIN((size_t)(end - start), (size_t)LONGEST_TUPLE);
  const bool may_close = memchr(start, ')', reach) || memchr(start, ']', reach);
  int depth = 0;
  bool has_comma = false;
  const char *c = may_close ? start : start + reach;
  for (; c < end && c - start < LONGEST_TUPLE; c++) {
    depth += (*c == '(' || *c == '[') - (*c == ')' || *c == ']');
    has_comma |= *c == ',';
    if (depth) continue;
    if (!has_comma) break;
    /* In "(0, 0) (0, 1)" no comma separates fields. */
    if (delimiter == BLANKS || end - c < 3 || c[1] != ' ' || c[2] != *start)
      return field_end(c, end, delimiter);
    start = ++c + 1;
  }
  *scanned = c;
  return field_end(start, end, delimiter);
}

bool fields_split(Fields *fields, Text line, char delimiter) {
  size_t filled = fields->all.count = 0;
  fields->is_open = false;
  const char *scanned = line.at;
  for (const char *c = line.at; (c = skip_blanks(c, line.end, delimiter)) < line.end;) {
    if (delimiter == BLANKS && *c == '#' && fields->all.count >= 2) break;
    Field field = {.quoted = *c == '"'};
    if (field.quoted) {
      const char *close = closing_quote(c + 1, line.end);
      fields->is_open = !close;
      if (!close) return false;
      field.text = text_trim((Text){c + 1, close});
      c = field_end(close + 1, line.end, delimiter);
      if (!text_is_empty(text_trim((Text){close + 1, c}))) return false;
    } else if (*c == '{' && fields->all.count && is_dictionary((Text){c, line.end})) {
      field.text = (Text){c, line.end};
      c = line.end;
    } else {
      const char *start = c;
      c = *c == '(' || *c == '[' ? tuple_end(c, line.end, delimiter, &scanned)
                                 : field_end(c, line.end, delimiter);
      field.text = text_trim((Text){start, c});
    }
    PUSH(fields->all, field);
    if (!text_is_empty(field.text)) filled = fields->all.count;
    c += c < line.end;
  }
  fields->all.count = filled;
  return true;
}

void fields_prepend_empty(Fields *fields) {
  const size_t count = PUSH(fields->all, (Field){0});
  memmove(fields->all.at + 1, fields->all.at, count * sizeof(Field));
  fields->all.at[0] = (Field){text_of(""), false};
}

void fields_release(Fields *fields) {
  RELEASE(fields->all);
  RELEASE(fields->scratch);
}

Text fields_unescape(Fields *fields, Text escaped) {
  RESERVE(fields->scratch, text_length(escaped));
  char *to = fields->scratch.at;
  for (const char *c = escaped.at; c < escaped.end; c += 1 + (*c == '"')) *to++ = *c;
  return (Text){fields->scratch.at, to};
}

void fields_append_label(Bytes *out, const char *label) {
  const bool quote = label[strcspn(label, " \t\f\v,;\"")] || *label == '#' || *label == '%';
  if (quote) PUSH(*out, '"');
  for (const char *c = label; *c; c++) {
    if (*c == '"') PUSH(*out, '"');
    PUSH(*out, *c);
  }
  if (quote) PUSH(*out, '"');
}
