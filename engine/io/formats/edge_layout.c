#include "engine/io/formats/edge_layout.h"

#include <ctype.h>
#include <strings.h>

/* Titles and the header lie within these first rows. */
enum { HEAD_ROWS = 10 };

#define NO_COLUMN SIZE_MAX

static bool starts_with_two_numbers(Text row) {
  const Text first = text_next_word(&row);
  return text_is_digits(first) && text_is_digits(text_next_word(&row));
}

/* The later half of the sample votes, since the first rows may be titles. */
char detect_delimiter(const Sample *sample, Fields *fields) {
  const size_t first = sample->rows.count / 2, voters = sample->rows.count - first;
  size_t plain = 0;
  for (size_t i = first; i < sample->rows.count; i++)
    plain += starts_with_two_numbers(sample->rows.at[i].text);
  if (2 * plain > voters) return BLANKS;
  for (const char *delimiter = "\t;,|"; *delimiter; delimiter++) {
    size_t votes = 0;
    for (size_t i = first; i < sample->rows.count; i++) {
      const Text row = sample->rows.at[i].text;
      if (!fields_split(fields, row, *delimiter) || fields->all.count < 2) continue;
      /* Not a comma inside NetworkX's "a b {'x': 1, 'y': 2}", nor a tab after each comma. */
      const Text lead = fields->all.at[0].text;
      votes += !text_find(lead, " {") && !text_ends_with(lead, ",") && !text_ends_with(lead, ";");
    }
    if (votes && 2 * votes >= voters) return *delimiter;
  }
  return BLANKS;
}

typedef struct {
  Reading *reading;
  const SampleRows *rows;
  Fields *fields;
  EdgeLayout layout;
} Guess;

/* Returns the number of fields; 0 for a bad quote. */
static size_t split(const Guess *guess, size_t row) {
  return split_row(guess->fields, guess->rows->at[row].text, guess->layout.delimiter)
             ? guess->fields->all.count
             : 0;
}

static bool is_numeric(const Guess *guess, size_t column) {
  return column < guess->fields->all.count &&
         text_looks_numeric(guess->fields->all.at[column].text);
}

static size_t numeric_ends(const Guess *guess, size_t row) {
  if (!split(guess, row)) return 0;
  return (size_t)is_numeric(guess, guess->layout.columns[0]) +
         is_numeric(guess, guess->layout.columns[1]);
}

/* A column's name in lower case, without punctuation or a word like "node" or "id" around it. */
static void simplify(Text text, char *name, size_t size) {
  static const char *const fillers[] = {"id", "name", "label", "node", "vertex"};
  size_t length = 0;
  for (const char *c = text.at; c < text.end && length + 1 < size; c++)
    if (isalnum((unsigned char)*c)) name[length++] = (char)tolower((unsigned char)*c);
  name[length] = '\0';
  for (size_t i = 0; i < LENGTH(fillers); i++) {
    const size_t filler = strlen(fillers[i]);
    if (length <= filler) continue;
    if (strncmp(name, fillers[i], filler) == 0)
      memmove(name, name + filler, (length -= filler) + 1);
    else if (strcmp(name + length - filler, fillers[i]) == 0)
      name[length -= filler] = '\0';
  }
}

static size_t column_meaning(const Fields *fields, const char *wanted) {
  for (size_t i = 0; i < fields->all.count; i++) {
    char name[32];
    simplify(fields->all.at[i].text, name, sizeof name);
    if (strcmp(name, wanted) == 0) return i;
  }
  return NO_COLUMN;
}

/* Short names could be labels, so they count only above numbers. */
static bool names_known_columns(Guess *guess, bool above_numbers, size_t columns[2]) {
  enum { SURE_PAIRS = 6 };
  static const char *const pairs[][2] = {{"source", "target"},
                                         {"from", "to"},
                                         {"src", "dst"},
                                         {"src", "dest"},
                                         {"source", "destination"},
                                         {"origin", "destination"},
                                         {"start", "end"},
                                         {"tail", "head"},
                                         {"u", "v"},
                                         {"i", "j"}};
  for (size_t i = 0; i < (above_numbers ? LENGTH(pairs) : SURE_PAIRS); i++) {
    columns[0] = column_meaning(guess->fields, pairs[i][0]);
    columns[1] = column_meaning(guess->fields, pairs[i][1]);
    if (columns[0] != NO_COLUMN && columns[1] != NO_COLUMN) return true;
  }
  return false;
}

static void start_data_at(Guess *guess, size_t row, bool has_header) {
  if (!row) return;
  guess->layout.skipped_lines = guess->rows->at[row - 1].line;
  guess->layout.header = has_header ? &guess->rows->at[row - 1] : NULL;
  if (row > 1 || !has_header)
    reading_note(guess->reading, "line %" PRIu64 " is skipped as a title: \"%.*s\"",
                 guess->rows->at[0].line, TEXT_ARGS(guess->rows->at[0].text));
}

/* Data frames write a column of row numbers with no name: pandas after a tab, R in quotes. Any
 * other header that is narrower than the data leaves the columns in doubt. */
static void align_header(Guess *guess, size_t row) {
  const size_t header_width = split(guess, row), body_width = split(guess, guess->rows->count - 1);
  if (body_width <= header_width) return;
  const bool after_tab = guess->layout.delimiter != ',' && guess->rows->at[row].follows_tab;
  const bool in_quotes = split(guess, row + 1) && guess->fields->all.at[0].quoted &&
                         text_is(guess->fields->all.at[0].text, "1");
  const bool has_row_numbers = body_width == header_width + 1 && (after_tab || in_quotes);
  guess->layout.columns[0] += has_row_numbers;
  guess->layout.columns[1] += has_row_numbers;
  guess->layout.is_chosen = has_row_numbers;
}

static bool find_known_header(Guess *guess, bool take_columns) {
  const size_t last = guess->rows->count - 1, body_width = split(guess, last);
  size_t numeric_columns = 0, edge_like_rows = 0;
  for (size_t column = 0; column < body_width; column++)
    numeric_columns += is_numeric(guess, column);
  const bool above_numbers = numeric_columns >= 2;
  for (size_t row = 0; row < MIN(guess->rows->count, HEAD_ROWS); row++) {
    if (numeric_ends(guess, row) == 2 || (!above_numbers && edge_like_rows > 1)) return false;
    size_t columns[2];
    if (split(guess, row) && names_known_columns(guess, above_numbers, columns)) {
      if (take_columns) memcpy(guess->layout.columns, columns, sizeof columns);
      guess->layout.is_chosen = true;
      if (take_columns) align_header(guess, row);
      start_data_at(guess, row + 1, true);
      return true;
    }
    edge_like_rows += guess->fields->all.count == body_width;
  }
  return false;
}

static bool has_letter(Text text) {
  for (const char *c = text.at; c < text.end; c++)
    if (isalpha((unsigned char)*c) || (unsigned char)*c > 127) return true;
  return false;
}

/* Words above a column that holds a number in every later row. */
static bool heads_numbers(const Guess *guess, size_t row, size_t column) {
  if (split(guess, row) <= column || is_numeric(guess, column) ||
      !has_letter(guess->fields->all.at[column].text))
    return false;
  for (size_t later = row + 1; later < guess->rows->count; later++)
    if (!split(guess, later) || !is_numeric(guess, column)) return false;
  return row + 1 < guess->rows->count;
}

static bool is_unknown_header(const Guess *guess, size_t row) {
  if (numeric_ends(guess, row)) return false;
  for (size_t column = MIN(split(guess, row), HEAD_ROWS); column-- > 0;)
    if (heads_numbers(guess, row, column)) return true;
  return false;
}

/* A title is words that do not fill the columns of the data below. */
static bool is_title(const Guess *guess, size_t row) {
  const size_t last = guess->rows->count - 1, body_width = split(guess, last);
  const bool body_is_numeric = numeric_ends(guess, last) == 2;
  if (row == last || numeric_ends(guess, row) == 2 || !has_letter(guess->rows->at[row].text))
    return false;
  const size_t width = split(guess, row);
  if (width <= MAX(guess->layout.columns[0], guess->layout.columns[1])) return true;
  if (!body_is_numeric) return false;
  return width != body_width || (!numeric_ends(guess, row) && is_unknown_header(guess, row + 1));
}

static void find_unknown_header(Guess *guess) {
  size_t row = 0;
  while (row < HEAD_ROWS && is_title(guess, row)) row++;
  const bool has_header = is_unknown_header(guess, row);
  start_data_at(guess, row + has_header, has_header);
  if (has_header)
    reading_note(guess->reading,
                 "line %" PRIu64
                 " is taken as a header, and columns %zu and %zu as the edges: \"%.*s\"",
                 guess->rows->at[row].line, guess->layout.columns[0] + 1,
                 guess->layout.columns[1] + 1, TEXT_ARGS(guess->rows->at[row].text));
}

static size_t column_called(const Fields *fields, Text name) {
  for (size_t i = 0; i < fields->all.count; i++) {
    const Text text = fields->all.at[i].text;
    if (text_length(text) == text_length(name) &&
        strncasecmp(text.at, name.at, text_length(name)) == 0)
      return i;
  }
  return NO_COLUMN;
}

static void find_named_header(Guess *guess, const Text names[2]) {
  size_t *columns = guess->layout.columns;
  for (size_t row = 0; row < MIN(guess->rows->count, HEAD_ROWS); row++) {
    if (!split(guess, row)) continue;
    for (size_t end = 0; end < 2; end++) columns[end] = column_called(guess->fields, names[end]);
    if (columns[0] == NO_COLUMN || columns[1] == NO_COLUMN) continue;
    align_header(guess, row);
    start_data_at(guess, row + 1, true);
    return;
  }
  lines_fail_at(guess->reading->lines, guess->rows->at[0].line,
                "no header row has the columns \"%.*s\" and \"%.*s\"", TEXT_ARGS(names[0]),
                TEXT_ARGS(names[1]));
}

static void use_given_columns(Guess *guess, const char *given) {
  const char *comma = strchr(given, ',');
  if (!comma) fail(STATUS_INVALID, "--columns takes two numbers or names, as in 2,3 or from,to");
  const Text names[2] = {text_trim((Text){given, comma}), text_trim(text_of(comma + 1))};
  uint64_t first, second;
  if (text_to_number(names[0], &first) && text_to_number(names[1], &second)) {
    if (!first || !second) fail(STATUS_INVALID, "--columns counts from 1");
    guess->layout.columns[0] = first - 1;
    guess->layout.columns[1] = second - 1;
    if (!find_known_header(guess, false)) find_unknown_header(guess);
  } else {
    find_named_header(guess, names);
  }
  if (guess->layout.columns[0] == guess->layout.columns[1])
    fail(STATUS_INVALID, "--columns needs two different columns");
  guess->layout.is_chosen = true;
}

EdgeLayout detect_edge_layout(Reading *reading, Fields *fields) {
  Guess guess = {reading,
                 &reading->sample.rows,
                 fields,
                 {.delimiter = detect_delimiter(&reading->sample, fields), .columns = {0, 1}}};
  if (!guess.rows->count) return guess.layout;
  if (reading->options->columns)
    use_given_columns(&guess, reading->options->columns);
  else if (!find_known_header(&guess, true))
    find_unknown_header(&guess);
  return guess.layout;
}
