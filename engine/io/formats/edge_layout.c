#include "engine/io/formats/edge_layout.h"

#include "engine/io/formats/profile.h"

/* Titles and the header lie within these first rows. */
enum { HEAD_ROWS = 10 };

typedef struct {
  Reading *reading;
  const SampleRows *rows;
  Fields *fields;
  EdgeLayout layout;
  size_t first_data_row;
  Profile profile;
  Sample large; /* empty until it is needed */
} Guess;

/* Returns the number of fields; 0 for a bad quote. */
static size_t split(const Guess *guess, size_t row) {
  return split_row(guess->fields, guess->rows->at[row].text, guess->layout.delimiter)
             ? guess->fields->all.count
             : 0;
}

/* Of the row last split; empty past its end. */
static Text field(const Guess *guess, size_t column) { return fields_at(guess->fields, column); }

static bool is_numeric(const Guess *guess, size_t column) {
  const Text text = field(guess, column);
  return text_looks_numeric(text) || text_is_time(text) ||
         (column >= 2 && decimal_parse(text).fault == DECIMAL_INFINITE);
}

static size_t numeric_among(const Guess *guess, size_t row, const size_t columns[2]) {
  if (!split(guess, row)) return 0;
  return (size_t)is_numeric(guess, columns[0]) + is_numeric(guess, columns[1]);
}

static size_t numeric_ends(const Guess *guess, size_t row) {
  return numeric_among(guess, row, guess->layout.columns);
}

static Profile *profile_from(Guess *guess, size_t row) {
  Profile *profile = &guess->profile;
  const char delimiter = guess->layout.delimiter;
  profile_take(profile, guess->rows, row, delimiter);
  if (guess->reading->sample.is_whole_file || !profile_needs_more_rows(profile)) return profile;
  if (!guess->large.rows.count) sample_take_large(&guess->large, guess->reading->lines, delimiter);
  profile_take(profile, &guess->large.rows, row, delimiter);
  return profile;
}

static void start_data_at(Guess *guess, size_t row, bool has_header) {
  guess->first_data_row = row;
  if (!row) return;
  guess->layout.skipped_lines = guess->rows->at[row - 1].last_line;
  guess->layout.header = has_header ? &guess->rows->at[row - 1] : NULL;
  if (row > 1 || !has_header)
    reading_note(guess->reading, "line %" PRIu64 " is skipped as a title: \"%.*s\"",
                 guess->rows->at[0].line, TEXT_ARGS(guess->rows->at[0].text));
}

static void note_header(const Guess *guess) {
  const SampleRow *header = guess->layout.header;
  reading_note(guess->reading, "line %" PRIu64 " is taken as a header: \"%.*s\"", header->line,
               TEXT_ARGS(header->text));
}

static bool has_letter(Text text) {
  for (const char *c = text.at; c < text.end; c++)
    if (is_letter(*c)) return true;
  return false;
}

/* Words above a column that holds a number in every later row. */
static bool heads_numbers(const Guess *guess, size_t row, size_t column) {
  if (split(guess, row) <= column || is_numeric(guess, column) || !has_letter(field(guess, column)))
    return false;
  for (size_t later = row + 1; later < guess->rows->count; later++)
    if (!split(guess, later) || !is_numeric(guess, column)) return false;
  return row + 1 < guess->rows->count;
}

/* pandas names the columns 0, 1, ... where they have no names. */
static bool numbers_columns(const Guess *guess, size_t row, size_t first) {
  const size_t width = split(guess, row);
  for (size_t column = first; column < width; column++) {
    uint64_t number;
    if (!text_to_number(field(guess, column), &number) || number != column - first) return false;
  }
  return width >= first + 2;
}

/* Whether the row began with a delimiter that trimming has taken. */
static bool lost_first_field(const Guess *guess, size_t row) {
  const SampleRow *at = &guess->rows->at[row];
  if (at->first_byte == '\t') return guess->layout.delimiter != ',';
  return at->first_byte == ' ' && guess->layout.delimiter == BLANKS &&
         row + 1 < guess->rows->count && at[1].first_byte == '0';
}

/* A data frame's header has no name for its index: it begins with a delimiter. */
static bool heads_index(Guess *guess, size_t row) {
  const bool is_lost = lost_first_field(guess, row);
  const size_t width = split(guess, row);
  if (width + is_lost != guess->layout.width || guess->layout.width < 3 ||
      (!is_lost && !text_is_empty(field(guess, 0))))
    return false;
  size_t numeric = 0;
  for (size_t column = 0; column < width; column++) numeric += is_numeric(guess, column);
  return (!numeric || numbers_columns(guess, row, !is_lost)) &&
         profile_leads_with_keys(profile_from(guess, row + 1));
}

static bool numbers_columns_of_labels(const Guess *guess, size_t row) {
  for (size_t later = row + 1; later < guess->rows->count; later++)
    if (numeric_ends(guess, later)) return false;
  return row + 1 < guess->rows->count && numbers_columns(guess, row, 0) &&
         guess->fields->all.count == guess->layout.width;
}

static bool is_name(const char *option) { return !option || !text_is_digits(text_of(option)); }

/* Whether it has the name of the weights, or of the ids. */
static bool names_values(const Reading *reading, const Fields *fields) {
  return (reading->wants_weights && is_name(reading->options->weight) &&
          weight_column_named(reading->options, fields, 0) != NO_COLUMN) ||
         (is_name(reading->id_name) && id_column_named(reading, fields, 0) != NO_COLUMN);
}

static bool is_unknown_header(Guess *guess, size_t row) {
  if (split(guess, row) > 2 && names_values(guess->reading, guess->fields)) return true;
  if (heads_index(guess, row) || numbers_columns_of_labels(guess, row)) return true;
  if (numeric_ends(guess, row)) return false;
  for (size_t column = MIN(split(guess, row), HEAD_ROWS); column-- > 0;)
    if (heads_numbers(guess, row, column)) return true;
  return false;
}

/* R writes no name for its column of row names, and pandas an empty one, which a tab hides. */
static bool has_row_names(Guess *guess, size_t row) {
  if (guess->layout.width != split(guess, row) + 1 || row + 1 == guess->rows->count) return false;
  if (lost_first_field(guess, row)) return true;
  const Profile *profile = profile_from(guess, row + 1);
  if (split(guess, row + 1) && guess->fields->all.at[0].quoted && is_numeric(guess, 0) &&
      (text_is(field(guess, 0), "1") || profile_leads_with_keys(profile)))
    return true;
  const bool suggested = profile_suggests_row_names(profile, guess->layout.columns);
  guess->layout.is_named &= !suggested;
  return suggested;
}

/* A header that is narrower than the data for another reason leaves the columns in doubt. */
static void align_header(Guess *guess, size_t row) {
  EdgeLayout *layout = &guess->layout;
  if (layout->width <= split(guess, row)) return;
  layout->is_settled = has_row_names(guess, row);
  layout->is_named &= layout->is_settled;
  layout->unnamed = layout->is_settled;
  layout->columns[0] += layout->is_settled;
  layout->columns[1] += layout->is_settled;
}

/* Whether no later row has an end that begins as this name does: node7 below node1. */
static bool is_unlike_labels(const Guess *guess, size_t row, const size_t columns[2], size_t end) {
  split(guess, row);
  Text stem = field(guess, columns[end]);
  if (text_length(stem) < 2) return false;
  stem.end--;
  for (size_t later = row + 1; later < guess->rows->count; later++) {
    split(guess, later);
    for (size_t i = 0; i < 2; i++) {
      Text label = field(guess, columns[i]);
      label.end = label.at + MIN(text_length(label), text_length(stem));
      if (text_equals(label, stem)) return false;
    }
  }
  return row + 1 < guess->rows->count;
}

static bool is_header(Guess *guess, size_t row, const NamedEnds *ends) {
  if (ends->strength == WORDS_SURE) return true;
  for (size_t column = 0; ends->strength == WORDS_LOOSE && column < split(guess, row); column++)
    if (column == HEAD_ROWS || is_numeric(guess, column)) return is_unknown_header(guess, row);
  return numeric_among(guess, guess->rows->count - 1, ends->columns) == 2 ||
         is_unknown_header(guess, row) ||
         (!row && is_unlike_labels(guess, row, ends->columns, 0) &&
          is_unlike_labels(guess, row, ends->columns, 1));
}

/* The row, or NO_COLUMN. */
static size_t find_known_header(Guess *guess, NamedEnds *ends) {
  size_t numeric_columns = 0, edge_like_rows = 0;
  split(guess, guess->rows->count - 1);
  for (size_t column = 0; column < guess->layout.width; column++)
    numeric_columns += is_numeric(guess, column);
  for (size_t row = 0; row < MIN(guess->rows->count, HEAD_ROWS); row++) {
    if (numeric_ends(guess, row) == 2 || (numeric_columns < 2 && edge_like_rows > 1)) break;
    const size_t width = split(guess, row);
    if (width && header_names_ends(guess->fields, ends) &&
        (ends->strength != WORDS_LOOSE || width + 1 >= guess->layout.width) &&
        is_header(guess, row, ends))
      return row;
    edge_like_rows += width == guess->layout.width;
  }
  return NO_COLUMN;
}

/* A title is words that do not fill the columns of the data below. */
static bool is_title(Guess *guess, size_t row) {
  const size_t last = guess->rows->count - 1;
  const bool body_is_numeric = numeric_ends(guess, last) == 2;
  if (row == last || numeric_ends(guess, row) == 2 || !has_letter(guess->rows->at[row].text))
    return false;
  const size_t width = split(guess, row);
  if (width <= MAX(guess->layout.columns[0], guess->layout.columns[1])) return true;
  if (!body_is_numeric || (numeric_ends(guess, row + 1) == 2 && has_row_names(guess, row)))
    return false;
  return width != guess->layout.width ||
         (!numeric_ends(guess, row) && is_unknown_header(guess, row + 1));
}

static void find_unknown_header(Guess *guess) {
  size_t row = 0;
  while (row < HEAD_ROWS && is_title(guess, row)) row++;
  const bool has_header = is_unknown_header(guess, row);
  start_data_at(guess, row + has_header, has_header);
  if (has_header) note_header(guess);
}

/* Splits the comment if it has a field for each column, and returns the delimiter; else 0. It may
 * begin "Columns:", and have a delimiter of its own. */
static char split_comment(const EdgeLayout *layout, Fields *fields, Text comment) {
  while (comment.at < comment.end && strchr("#%", *comment.at)) comment.at++;
  Text rest = comment;
  if (text_ends_with(text_next_word(&rest), ":")) comment = rest;
  const char delimiters[] = {layout->delimiter, ',', '\t', BLANKS};
  for (size_t i = 0; i < LENGTH(delimiters); i++)
    if (fields_split(fields, text_trim(comment), delimiters[i]) &&
        fields->all.count == layout->width)
      return delimiters[i];
  return 0;
}

static bool find_given_names(Guess *guess, const Text names[2]) {
  size_t *columns = guess->layout.columns;
  for (size_t end = 0; end < 2; end++) columns[end] = header_column(guess->fields, names[end]);
  return columns[0] != NO_COLUMN && columns[1] != NO_COLUMN;
}

static void find_named_header(Guess *guess, const Text names[2]) {
  for (size_t row = 0; row < MIN(guess->rows->count, HEAD_ROWS); row++) {
    if (!split(guess, row) || !find_given_names(guess, names)) continue;
    align_header(guess, row);
    start_data_at(guess, row + 1, true);
    return;
  }
  const SampleRows *comments = &guess->reading->sample.comments;
  for (size_t i = comments->count; i-- > 0;)
    if (split_comment(&guess->layout, guess->fields, comments->at[i].text) &&
        find_given_names(guess, names))
      return;
  lines_fail_at(guess->reading->lines, guess->rows->at[0].line,
                "no header row has the columns \"%.*s\" and \"%.*s\"", TEXT_ARGS(names[0]),
                TEXT_ARGS(names[1]));
}

static void use_given_columns(Guess *guess, const char *given) {
  Text names[2];
  NamedEnds ends;
  if (parse_columns_option(given, names, guess->layout.columns)) {
    const size_t row = find_known_header(guess, &ends);
    if (row == NO_COLUMN)
      find_unknown_header(guess);
    else
      start_data_at(guess, row + 1, true);
    if (row != NO_COLUMN && ends.strength == WORDS_LOOSE) note_header(guess);
    guess->layout.unnamed = guess->layout.header && has_row_names(guess, guess->first_data_row - 1);
  } else {
    find_named_header(guess, names);
  }
  guess->layout.is_named = guess->layout.is_settled = true;
}

/* Weights and ids may look like nodes, so they are set aside first. Any header has just been split.
 */
static ColumnSet columns_of_values(const Guess *guess) {
  const Reading *reading = guess->reading;
  const Fields *names = guess->layout.header ? guess->fields : NULL;
  const size_t unnamed = guess->layout.unnamed, ids = id_column_named(reading, names, unnamed);
  if (!reading->wants_weights) return column_set(ids);
  const size_t named = weight_column_named(reading->options, names, unnamed);
  const bool is_third = named == NO_COLUMN && !unnamed && ids == NO_COLUMN &&
                        profile_ends_with_weights(&guess->profile);
  return column_set(ids) | column_set(is_third ? 2 : named);
}

static void guess_from_data(Guess *guess) {
  EdgeLayout *layout = &guess->layout;
  const size_t header_row = guess->first_data_row - 1;
  const size_t first = layout->header && has_row_names(guess, header_row);
  Profile *profile = profile_from(guess, guess->first_data_row);
  const size_t named = layout->header ? split(guess, header_row) : 0;
  for (size_t column = first; column < MIN(named + first, profile->width); column++)
    profile->columns[column].has_index_name = header_names_index(field(guess, column - first));
  layout->unnamed = first;
  const ColumnSet taken = columns_of_values(guess);
  const size_t *ends = layout->columns;
  layout->rule = profile_guess_ends(profile, first, taken, layout->columns, &layout->aside);
  if (profile_doubts_ends(profile, taken, ends) && !guess->reading->options->reads_as_0_2 &&
      guess->reading->format != FORMAT_BIPARTITE)
    lines_fail_at(
        guess->reading->lines, guess->rows->at[guess->first_data_row].line,
        "column %zu holds numbers and the next two hold labels, so the ends are in doubt; "
        "give --columns %zu,%zu or --columns %zu,%zu",
        ends[0] + 1, ends[1] + 1, ends[1] + 2, ends[0] + 1, ends[1] + 1);
  layout->is_settled = layout->columns[1] != 1;
}

/* Words between blanks may be prose, as "source to target" is, so the data must agree with them. */
static bool is_prose(Guess *guess, const size_t columns[2]) {
  const Text after = field(guess, columns[0] + 1);
  if (columns[1] == columns[0] + 2 &&
      (text_is(after, "to") || text_is(after, "and") || is_among(after, arrows)))
    return true;
  const bool leads_with_index =
      header_names_index(field(guess, 0)) || text_is(field(guess, 0), "id");
  return !leads_with_index &&
         !profile_allows_ends(profile_from(guess, guess->first_data_row), columns);
}

static bool follow_commented_header(Guess *guess) {
  EdgeLayout *layout = &guess->layout;
  const SampleRows *comments = &guess->reading->sample.comments;
  for (size_t i = comments->count; i-- > 0;) {
    NamedEnds ends;
    const char delimiter = split_comment(layout, guess->fields, comments->at[i].text);
    if (!delimiter || !header_names_ends(guess->fields, &ends) ||
        ((delimiter == BLANKS || ends.strength == WORDS_LOOSE) && is_prose(guess, ends.columns)))
      continue;
    layout->is_named = ends.columns[0] + ends.columns[1] == 1;
    layout->is_settled = !layout->is_named;
    if (layout->is_settled) memcpy(layout->columns, ends.columns, sizeof ends.columns);
    return true;
  }
  return false;
}

/* Neo4j keeps the ids of each group apart: ":START_ID(Person)" and ":END_ID(Film)". */
static void note_id_groups(const Guess *guess, const NamedEnds *ends) {
  Text groups[2];
  for (size_t end = 0; end < 2; end++) {
    const Text name = field(guess, ends->columns[end]);
    groups[end] = (Text){text_find(name, "_ID("), name.end};
    if (!groups[end].at) return;
  }
  if (!text_equals(groups[0], groups[1]) && guess->reading->format != FORMAT_BIPARTITE)
    reading_note(guess->reading, "its two ends have ids of different groups; if the same id may "
                                 "mean two nodes, give --format bipartite");
}

static void follow_header(Guess *guess, size_t row, const NamedEnds *ends) {
  EdgeLayout *layout = &guess->layout;
  split(guess, row);
  note_id_groups(guess, ends);
  /* Neo4j's dump of a whole database lists its nodes, and then its relationships. */
  layout->lists_nodes =
      text_is(field(guess, 0), "_id") && text_is(field(guess, ends->columns[0]), "_start");
  start_data_at(guess, row + 1, true);
  layout->is_named = ends->strength != WORDS_LOOSE || layout->lists_nodes;
  layout->is_settled = true;
  memcpy(layout->columns, ends->columns, sizeof ends->columns);
  align_header(guess, row);
  if (ends->strength != WORDS_LOOSE || layout->lists_nodes) return;
  note_header(guess);
  if (profile_allows_ends(profile_from(guess, row + 1), layout->columns)) return;
  memcpy(layout->columns, (size_t[]){0, 1}, sizeof layout->columns);
  guess_from_data(guess);
}

static void find_columns(Guess *guess) {
  const Reading *reading = guess->reading;
  NamedEnds ends;
  const size_t row = find_known_header(guess, &ends);
  if (row != NO_COLUMN) {
    follow_header(guess, row, &ends);
    return;
  }
  const char *table = split(guess, 0) ? header_unread_table(guess->fields) : NULL;
  if (table) lines_fail_at(reading->lines, guess->rows->at[0].line, UNREAD_REFUSAL, table);
  find_unknown_header(guess);
  guess->layout.is_named = sample_is_konect(&reading->sample);
  if (!guess->layout.is_named && (guess->layout.header || !follow_commented_header(guess)))
    guess_from_data(guess);
  if (!guess->first_data_row && strchr(",;", guess->layout.delimiter) &&
      numbers_columns(guess, 0, 0) && guess->fields->all.count == guess->layout.width)
    reading_note_at(reading, guess->rows->at[0].line,
                    "\"%.*s\" is read as an edge, but may be the header that pandas writes; if it "
                    "is, remove it",
                    TEXT_ARGS(guess->rows->at[0].text));
}

EdgeLayout detect_edge_layout(Reading *reading, Fields *fields, char delimiter) {
  Guess guess = {.reading = reading,
                 .rows = &reading->sample.rows,
                 .fields = fields,
                 .layout = {.delimiter = delimiter, .columns = {0, 1}}};
  if (!guess.rows->count) return guess.layout;
  guess.layout.width = split(&guess, guess.rows->count - 1);
  guess.layout.ends_rows_with_semicolon = delimiter != ';';
  for (size_t row = guess.rows->count / 2; row < guess.rows->count; row++)
    guess.layout.ends_rows_with_semicolon &=
        text_ends_with(guess.rows->at[row].text, ";") && !text_find(guess.rows->at[row].text, "&");
  if (reading->options->columns)
    use_given_columns(&guess, reading->options->columns);
  else
    find_columns(&guess);
  profile_release(&guess.profile);
  sample_release(&guess.large);
  return guess.layout;
}

static const SampleRow *commented_names(const Reading *reading, const EdgeLayout *layout,
                                        Fields *names) {
  const SampleRows *comments = &reading->sample.comments;
  for (size_t i = comments->count; i-- > 0;) {
    NamedEnds ends;
    if (split_comment(layout, names, comments->at[i].text) &&
        (names_values(reading, names) || header_names_ends(names, &ends)))
      return &comments->at[i];
  }
  return NULL;
}

TableHead layout_table_head(const Reading *reading, const EdgeLayout *layout, Fields *names) {
  TableHead head = {.unnamed = layout->unnamed, .ends = {layout->columns[0], layout->columns[1]}};
  const SampleRow *row = layout->header;
  if (row && !split_row(names, row->text, layout->delimiter)) return head;
  if (!row) row = commented_names(reading, layout, names);
  if (!row) return head;
  head.names = names;
  head.width = head.unnamed + names->all.count;
  head.line = row->line;
  return head;
}
