#include "engine/io/formats/header_words.h"

/* Pairs such as from_stop and to_stop are sought among this many columns. */
enum { PAIRED_COLUMNS = 64 };

typedef struct {
  char text[40];
} Word;

/* In lower case, without punctuation, a closing remark in brackets, or Neo4j's prefix. */
static Word letters_of(Text name) {
  const char *colon = memchr(name.at, ':', text_length(name));
  if (colon && text_find((Text){colon, name.end}, "_ID")) name.at = colon;
  Word word = {""};
  size_t length = 0;
  for (const char *c = name.at; c < name.end && length + 1 < sizeof word.text; c++) {
    if (*c == '(' && length) break;
    if (is_digit(*c) || (is_letter(*c) && (unsigned char)*c < 128))
      word.text[length++] = ascii_lower(*c);
  }
  return word;
}

static Word without_fillers(Word word) {
  Text core = text_of(word.text);
  for (const char *const *filler = filler_words; *filler; filler++) {
    if (text_length(core) <= strlen(*filler)) continue;
    if (text_starts_with(core, *filler))
      core.at += strlen(*filler);
    else if (text_ends_with(core, *filler))
      core.end -= strlen(*filler);
  }
  Word bare = {""};
  memcpy(bare.text, core.at, text_length(core));
  return bare;
}

typedef struct {
  Word whole, bare;
} ColumnName;
typedef VECTOR(ColumnName) ColumnNames;

static ColumnNames simplify(const Fields *header) {
  ColumnNames names = {0};
  for (size_t i = 0; i < header->all.count; i++) {
    const Word whole = letters_of(header->all.at[i].text);
    PUSH(names, (ColumnName){whole, without_fillers(whole)});
  }
  return names;
}

static size_t column_meaning(const ColumnNames *names, Text word) {
  for (size_t i = 0; i < names->count; i++)
    if (text_equals(text_of(names->at[i].whole.text), word) ||
        text_equals(text_of(names->at[i].bare.text), word))
      return i;
  return NO_COLUMN;
}

/* What is left of the name without the word at its start or end; else empty. */
static Text beside(const ColumnName *name, const char *word) {
  const Text text = text_of(name->bare.text);
  if (text_starts_with(text, word)) return (Text){text.at + strlen(word), text.end};
  return (Text){text.at, text_ends_with(text, word) ? text.end - strlen(word) : text.at};
}

/* Sure words may share any noun in the first two columns, which would be the ends anyway. */
static bool share_noun(const ColumnNames *names, const EndWords *words, size_t columns[2]) {
  const size_t count = MIN(names->count, PAIRED_COLUMNS);
  for (columns[0] = 0; columns[0] < count; columns[0]++) {
    const Text noun = beside(&names->at[columns[0]], words->first);
    for (columns[1] = 0; !text_is_empty(noun) && columns[1] < count; columns[1]++)
      if (text_equals(noun, beside(&names->at[columns[1]], words->second)) &&
          (is_among(noun, node_nouns) ||
           (words->strength == WORDS_SURE && columns[0] + columns[1] == 1)))
        return true;
  }
  return false;
}

static bool find_ends(const ColumnNames *names, NamedEnds *ends) {
  for (const EndWords *words = end_words; words->first; words++) {
    *ends = (NamedEnds){{column_meaning(names, text_of(words->first)),
                         column_meaning(names, text_of(words->second))},
                        words->strength};
    if (ends->columns[0] != NO_COLUMN && ends->columns[1] != NO_COLUMN) return true;
  }
  ends->strength = WORDS_LOOSE;
  for (const EndWords *words = end_words; words->first; words++)
    if (share_noun(names, words, ends->columns)) return true;
  return false;
}

bool header_names_ends(const Fields *header, NamedEnds *ends) {
  ColumnNames names = simplify(header);
  const bool found = find_ends(&names, ends);
  RELEASE(names);
  return found && !text_looks_numeric(header->all.at[ends->columns[0]].text);
}

bool header_names_index(Text name) {
  const Word word = letters_of(name);
  return (*word.text || text_is_empty(name)) && is_among(text_of(word.text), index_words);
}

static bool is_word_for_nodes(Text word) {
  for (const EndWords *words = end_words; words->first; words++)
    if (words->strength == WORDS_SURE &&
        (text_is(word, words->first) || text_is(word, words->second)))
      return true;
  return is_among(word, filler_words) || is_among(word, node_nouns) || is_among(word, list_words);
}

bool header_names_nodes(Text name) {
  const Word word = without_fillers(letters_of(name));
  const Text whole = text_of(word.text);
  return is_word_for_nodes(whole) ||
         (text_ends_with(whole, "s") && is_word_for_nodes((Text){whole.at, whole.end - 1}));
}

const WayColumn *header_way_column(Text name) {
  const Word word = letters_of(name);
  const WayColumn *column = way_columns;
  while (column->name && strcmp(column->name, word.text) != 0) column++;
  return column->name ? column : NULL;
}

bool header_names_attribute(Text name) {
  const Word word = letters_of(name);
  const Text letters = text_of(word.text);
  return is_among(letters, attribute_words) || header_way_column(name) ||
         text_ends_with(name, "_id") || (header_names_index(name) && !text_is(letters, "time"));
}

const char *header_unread_table(const Fields *header) {
  ColumnNames names = simplify(header);
  const UnreadFormat *table = unread_tables;
  for (; table->sign; table++) {
    Text rest = text_of(table->sign);
    bool fits = column_meaning(&names, text_next_word(&rest)) == 0;
    while (fits && !text_is_empty(rest))
      fits = column_meaning(&names, text_next_word(&rest)) != NO_COLUMN;
    if (fits) break;
  }
  RELEASE(names);
  return table->name;
}

size_t header_column(const Fields *header, Text name) {
  for (size_t column = 0; column < header->all.count; column++)
    if (text_matches(header->all.at[column].text, name)) return column;
  return NO_COLUMN;
}

/* The header may be in Windows-1252. */
static size_t decoded_column(const Fields *header, Text name) {
  Bytes decoded = {0};
  size_t column = 0;
  for (; column < header->all.count; column++) {
    decoded.count = 0;
    text_append_utf8(&decoded, header->all.at[column].text);
    if (text_matches(text_in(&decoded), name)) break;
  }
  RELEASE(decoded);
  return column < header->all.count ? column : NO_COLUMN;
}

size_t header_column_like(const Fields *header, Text name) {
  for (size_t column = 0; column < header->all.count; column++)
    if (text_equals(header->all.at[column].text, name)) return column;
  size_t found = decoded_column(header, name);
  const Word word = letters_of(name);
  if (!*word.text || !text_is_ascii(name) || text_find(name, "(")) return found;
  for (size_t column = 0; found == NO_COLUMN && column < header->all.count; column++)
    if (strcmp(letters_of(header->all.at[column].text).text, word.text) == 0) found = column;
  return found;
}

size_t header_first_called(const Fields *header, const char *const *names) {
  size_t column = NO_COLUMN;
  for (; *names && column == NO_COLUMN; names++)
    column = header_column_like(header, text_of(*names));
  return column;
}

bool parse_columns_option(const char *given, Text names[2], size_t columns[2]) {
  const char *comma = strchr(given, ',');
  if (!comma) fail(STATUS_INVALID, "--columns takes two numbers or names, as in 2,3 or from,to");
  names[0] = text_trim((Text){given, comma});
  names[1] = text_trim(text_of(comma + 1));
  uint64_t first, second;
  const bool are_numbers = text_to_number(names[0], &first) && text_to_number(names[1], &second);
  if (are_numbers && (!first || !second)) fail(STATUS_INVALID, "--columns counts from 1");
  if (are_numbers ? first == second : text_matches(names[0], names[1]))
    fail(STATUS_INVALID, "--columns needs two different columns");
  if (!are_numbers) return false;
  columns[0] = first - 1;
  columns[1] = second - 1;
  return true;
}
