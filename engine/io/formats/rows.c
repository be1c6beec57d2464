#include "engine/io/formats/rows.h"

#include "engine/io/decimal.h"
#include "engine/io/formats/header_words.h"

static bool starts_with_two_numbers(Text row) {
  const Text first = text_next_word(&row);
  return text_is_digits(first) && text_is_digits(text_next_word(&row));
}

/* Not a comma inside NetworkX's "a b {'x': 1, 'y': 2}" or "a (1, 2)", nor a tab after a comma. */
static bool separates(Fields *fields, Text row, char delimiter) {
  if (!fields_split(fields, row, delimiter) || fields->all.count < 2) return false;
  const Field lead = fields->all.at[0];
  const bool in_tuple =
      delimiter == ',' && !lead.quoted && text_find(lead.text, " (") && !text_find(lead.text, ")");
  return !in_tuple && !text_find(lead.text, " {") && !text_ends_with(lead.text, ",") &&
         !text_ends_with(lead.text, ";");
}

/* The later half of the sample votes, since the first rows may be titles. */
static char vote(const Sample *sample, Fields *fields) {
  const size_t first = sample->rows.count / 2, voters = sample->rows.count - first;
  size_t plain = 0;
  for (size_t i = first; i < sample->rows.count; i++)
    plain += starts_with_two_numbers(sample->rows.at[i].text);
  if (2 * plain > voters) return BLANKS;
  for (const char *delimiter = "\t;,|"; *delimiter; delimiter++) {
    size_t votes = 0;
    for (size_t i = first; i < sample->rows.count; i++)
      votes += separates(fields, sample->rows.at[i].text, *delimiter);
    if (votes && 2 * votes >= voters) return *delimiter;
  }
  /* A table may have only empty cells after its first column. */
  const Text last = voters ? sample->rows.at[first + voters - 1].text : text_of("");
  const bool ends_in_empty_cell = (text_ends_with(last, ",") || text_ends_with(last, ";")) &&
                                  !text_find(last, " ") && !text_find(last, "\t");
  return (char)(ends_in_empty_cell ? last.end[-1] : BLANKS);
}

char detect_list_delimiter(const SampleRows *rows, Fields *fields) {
  Sample lists = {0};
  for (size_t i = 0; i < rows->count; i++)
    if (rows->at[i].text.at[strcspn(rows->at[i].text.at, " \t;,|")]) PUSH(lists.rows, rows->at[i]);
  const char delimiter = vote(&lists, fields);
  RELEASE(lists.rows);
  return delimiter;
}

static bool has_open_quote(const Sample *sample, Fields *fields, char delimiter) {
  for (size_t i = 0; i < sample->rows.count; i++)
    if (!fields_split(fields, sample->rows.at[i].text, delimiter) && fields->is_open) return true;
  return false;
}

char detect_delimiter(Sample *sample, Lines *lines, Fields *fields) {
  for (const char *delimiter = "\t;,| "; *delimiter; delimiter++) {
    if (!has_open_quote(sample, fields, *delimiter)) continue;
    Sample joined = {0};
    sample_take(&joined, lines, *delimiter);
    const bool fits = vote(&joined, fields) == *delimiter;
    sample_release(fits ? sample : &joined);
    if (!fits) continue;
    *sample = joined;
    return *delimiter;
  }
  return vote(sample, fields);
}

char delimiter_named(const char *name) {
  if (strcmp(name, "tab") == 0 || strcmp(name, "\\t") == 0) return '\t';
  if (strcmp(name, "blank") == 0) return BLANKS;
  if (strlen(name) != 1 || !strchr(",;|\t ", *name))
    fail(STATUS_INVALID, "--delimiter is \",\", \";\", \"|\", tab or blank, not \"%s\"", name);
  return *name;
}

/* In a label or a number, a comma is quoted, decimal, or followed by a blank. */
static bool leads_with_commas(Fields *fields, Text row) {
  if (!fields_split(fields, row, ';') || !fields->all.count) return true;
  const Field lead = fields->all.at[0];
  const char *comma = text_find(lead.text, ",");
  return comma && !lead.quoted && !is_blank(comma[1]) && !strchr("([", *lead.text.at) &&
         (fields->all.count == 1 || decimal_parse(lead.text).fault == DECIMAL_MALFORMED);
}

char reconsider_semicolons(const Sample *sample, const Lines *lines, Fields *fields) {
  const SampleRow *rows = sample->rows.at, *last = rows + sample->rows.count - 1;
  if (!separates(fields, last->text, ',')) return ';';
  const size_t width = fields->all.count;
  const bool is_in_doubt = leads_with_commas(fields, last->text);
  for (const SampleRow *row = rows; row <= last; row++) {
    NamedEnds ends;
    const bool has_semicolon = text_find(row->text, ";");
    if (!fields_split(fields, row->text, has_semicolon ? ';' : ',')) continue;
    if (header_names_ends(fields, &ends)) return has_semicolon ? ';' : ',';
    if (is_in_doubt && !has_semicolon && fields->all.count == width) return ',';
    if (is_in_doubt && !text_find(row->text, ",") && fields->all.count > 1) return ';';
  }
  if (!is_in_doubt) return ';';
  lines_fail_at(lines, last->line,
                "commas or semicolons may separate the fields; quote the values, or give "
                "--delimiter , or --delimiter ';'");
}

Text tuple_unwrapped(Text row) {
  const Text tuple = {row.at, row.end - text_ends_with(row, ",")};
  const bool is_wrapped = (text_starts_with(tuple, "(") && text_ends_with(tuple, ")")) ||
                          (text_starts_with(tuple, "[") && text_ends_with(tuple, "]"));
  return is_wrapped ? text_trim((Text){tuple.at + 1, tuple.end - 1}) : row;
}

bool sample_unwrap_tuples(Sample *sample, Fields *fields) {
  SampleRows *rows = &sample->rows;
  for (size_t i = 0; i < rows->count; i++) {
    const Text row = rows->at[i].text, inside = tuple_unwrapped(row);
    if (inside.at == row.at || !text_find(inside, ",")) return false;
    for (const char *delimiter = ",; "; *delimiter; delimiter++)
      if (!fields_split(fields, row, *delimiter) || fields->all.count != 1) return false;
  }
  for (size_t i = 0; i < rows->count; i++) {
    const Text row = rows->at[i].text;
    rows->at[i].text = text_copy(tuple_unwrapped(row));
    release((char *)row.at);
  }
  return rows->count > 0;
}

Text split_open_row(Fields *fields, Text line, char delimiter, Lines *lines, Bytes *joined) {
  const uint64_t first = lines->at.number;
  const bool is_closed = fields->is_open && join_quoted_lines(lines, &line, joined);
  if (is_closed && split_row(fields, line, delimiter)) return line;
  if (text_length(line) > MAX_VALUE_BYTES && lines->at.number > first)
    lines_fail_at(lines, first, "a quote is not closed, or its text" PAST_VALUE_LIMIT);
  const char *end = memchr(line.at, '\n', text_length(line));
  const Text shown = text_trim((Text){line.at, end ? end : line.end});
  lines_fail_at(lines, first, "a quote is not closed, or text follows it, in \"%.*s\"",
                TEXT_ARGS(shown));
}
