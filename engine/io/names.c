#include "engine/io/names.h"

#include "engine/io/fields.h"

#include <inttypes.h>
#include <stdio.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

/* A number is small, and found by an array, if that array is within these bounds. */
enum { SMALL_ALWAYS = 1 << 16, SMALL_PER_NODE = 16 };

Node names_find_rare(const Names *names, Name name) {
  if (name < LABEL_BIT) return table_get(&names->by_number, name);
  return names_is_valid(names, name) ? names->by_label.at[name - LABEL_BIT] : NO_NODE;
}

static void index_node(Names *names, Name name, Node node) {
  Nodes *small = &names->by_small_number;
  if (name >= LABEL_BIT) {
    names->by_label.at[name - LABEL_BIT] = node;
  } else if (name < SMALL_ALWAYS + SMALL_PER_NODE * (uint64_t)names_count(names)) {
    EXTEND(*small, name + 1, 0xff);
    small->at[name] = node;
  } else {
    table_put(&names->by_number, name, node);
  }
}

Node names_add(Names *names, Name name) {
  Node node = names_find(names, name);
  if (node != NO_NODE) return node;
  node = (Node)PUSH(names->of_node, name);
  index_node(names, name, node);
  return node;
}

void names_add_alias(Names *names, Node node) {
  const Name name = names_name(names, node);
  PUSH(names->of_node, name);
  names->alias_count++;
}

void names_add_range(Names *names, Name first, Node count) {
  RESERVE(names->of_node, names->of_node.count + count);
  RESERVE(names->by_small_number, first + count);
  if (names_count(names) || first >= SMALL_ALWAYS) {
    for (Name name = first; name < first + count; name++) names_add(names, name);
    return;
  }
  if (!count) return;
  EXTEND(names->by_small_number, first, 0xff);
  RESIZE(names->by_small_number, first + count);
  RESIZE(names->of_node, count);
  for (Node node = 0; node < count; node++) {
    names->of_node.at[node] = first + node;
    names->by_small_number.at[first + node] = node;
  }
}

/* Data frames write whole numbers as 12.0, 1e+05 or 1.200000e+01. Two forms are left as labels:
 * 1.000, which is a thousand in much of the world, and 1.23457E+11, which a spreadsheet has
 * rounded. */
static bool parse_real(Text text, Name *number) {
  enum { ROUNDED_FROM_EXPONENT = 11 };
  const char *mark = text_find(text, "e+"), *end = mark ? mark : text.end;
  const char *point = memchr(text.at, '.', (size_t)(end - text.at));
  const Text whole = {text.at, point ? point : end}, fraction = {point ? point + 1 : end, end};
  uint64_t exponent = 0;
  if (!text_to_number(whole, number) || (*whole.at == '0' && text_length(whole) > 1)) return false;
  if (point && !text_is_digits(fraction)) return false;
  if (mark ? !text_to_number((Text){mark + 2, text.end}, &exponent) : text_length(fraction) == 3)
    return false;
  if (exponent >= ROUNDED_FROM_EXPONENT && exponent > text_length(fraction)) return false;
  for (size_t i = 0; i < MAX(exponent, text_length(fraction)); i++) {
    const Name digit = i < text_length(fraction) ? (Name)(fraction.at[i] - '0') : 0;
    if (i < exponent ? *number >= LABEL_BIT / 10 : digit != 0) return false;
    if (i < exponent) *number = 10 * *number + digit;
  }
  return *number < LABEL_BIT;
}

static inline bool parse_number(Text text, Name *number) {
  if (!text_to_number(text, number))
    return !text_is_empty(text) && is_digit(*text.at) && parse_real(text, number);
  return *number < LABEL_BIT && (*text.at != '0' || text.at + 1 == text.end);
}

/* Pasted text often ends in a no-break space. */
static Text trim_spaces(Text text) {
  static const char no_break[] = "\xc2\xa0";
  for (text = text_trim(text); text_starts_with(text, no_break); text = text_trim(text))
    text.at += 2;
  for (; text_ends_with(text, no_break); text = text_trim(text)) text.end -= 2;
  return text;
}

#define HASHED_KEY (UINT64_C(1) << 63)

/* A short label is its own key, which spares a look at the stored text. */
static uint64_t key_of_label(Text text) {
  if (text_length(text) >= sizeof(uint64_t))
    return XXH3_64bits(text.at, text_length(text)) | HASHED_KEY;
  uint64_t key = 1;
  for (const char *c = text.at; c < text.end; c++) key = key << 8 | (uint8_t)*c;
  return key;
}

static Name find_label(Names *names, Text text, bool create) {
  const size_t length = text_length(text);
  /* Labels whose hashes collide take the following keys. */
  uint64_t key = key_of_label(text);
  for (uint32_t index; (index = table_get(&names->label_by_key, key)) != TABLE_ABSENT;
       key = (key + 1) | HASHED_KEY) {
    if (key < HASHED_KEY) return LABEL_BIT | index;
    const char *label = names_label(names, LABEL_BIT | index);
    if (strncmp(label, text.at, length) == 0 && !label[length]) return LABEL_BIT | index;
  }
  if (!create) return NO_NAME;
  PUSH(names->label_starts, names->label_text.count);
  APPEND(names->label_text, text.at, length);
  PUSH(names->label_text, '\0');
  const uint32_t index = (uint32_t)PUSH(names->by_label, NO_NODE);
  table_put(&names->label_by_key, key, index);
  return LABEL_BIT | index;
}

__attribute__((noinline)) static Name parse_label(Names *names, Text text, bool create) {
  if (!text_is_empty(text) && !is_blank(*text.at) && !is_blank(text.end[-1]) && text_is_ascii(text))
    return find_label(names, text, create);
  Name number;
  names->scratch.count = 0;
  names->saw_legacy_encoding |= text_append_utf8(&names->scratch, text);
  const Text whole = {names->scratch.at, names->scratch.at + names->scratch.count};
  text = trim_spaces(whole);
  if (text_is_empty(text)) text = whole;
  return parse_number(text, &number) ? number : find_label(names, text, create);
}

Name names_parse(Names *names, Text text, bool create) {
  Name number;
  return parse_number(text, &number) ? number : parse_label(names, text, create);
}

void names_add_labels(Names *names, Text labels) {
  for (const char *label = labels.at; label < labels.end; label += strlen(label) + 1)
    find_label(names, text_of(label), true);
}

Name names_import(Names *names, const Names *other, Name name, bool create) {
  const char *label = names_label(other, name);
  return label ? names_parse(names, text_of(label), create) : name;
}

static Name parse_in(void *names, Text text, bool create) {
  return names_parse(names, text, create);
}

static bool is_node_in(const void *names, Name name) { return names_find(names, name) != NO_NODE; }

Namer namer_of(Names *names) { return (Namer){parse_in, is_node_in, names}; }

const char *names_label(const Names *names, Name name) {
  if (name < LABEL_BIT || !names_is_valid(names, name)) return NULL;
  return names->label_text.at + names->label_starts.at[name - LABEL_BIT];
}

void names_append(const Names *names, Name name, Bytes *out) {
  if (name < LABEL_BIT)
    append_number(out, name);
  else
    fields_append_label(out, names_label(names, name));
}

static ShownName shown_name(const Names *names, Name name) {
  ShownName shown;
  const char *label = names_label(names, name);
  if (label)
    snprintf(shown.text, sizeof shown.text, "%.60s", label);
  else
    snprintf(shown.text, sizeof shown.text, "%" PRIu64, name);
  return shown;
}

ShownName names_shown(const Names *names, Node node) {
  return shown_name(names, names_name(names, node));
}

void names_describe_unknown_id(const Names *names, Name id, char *message, size_t size) {
  snprintf(message, size, "no edge has the id \"%s\"", shown_name(names, id).text);
}

void names_describe_unknown(const Names *names, Name name, char *message, size_t size) {
  Name least = NO_NAME, greatest = 0;
  for (Node node = 0; node < names_count(names); node++) {
    least = MIN(least, names_name(names, node));
    greatest = MAX(greatest, names_name(names, node));
  }
  const char *label = names_label(names, name);
  const int used = label ? snprintf(message, size, "unknown node \"%.60s\"", label)
                         : snprintf(message, size, "unknown node %" PRIu64, name);
  if (least <= greatest && greatest < LABEL_BIT)
    snprintf(message + used, size - (size_t)used,
             "; the graph's nodes are numbered between %" PRIu64 " and %" PRIu64, least, greatest);
}

void names_renumber(Names *names, const Node *order) {
  Words renumbered = {0};
  RESIZE(renumbered, names->of_node.count);
  table_release(&names->by_number);
  for (Node node = 0; node < names_count(names); node++) {
    const Name name = renumbered.at[node] = names_name(names, order[node]);
    if (order[node] >= names_count(names) - names->alias_count) continue;
    if (name < names->by_small_number.count)
      names->by_small_number.at[name] = node;
    else
      index_node(names, name, node);
  }
  RELEASE(names->of_node);
  names->of_node = renumbered;
}

void names_release(Names *names) {
  RELEASE(names->of_node);
  RELEASE(names->by_small_number);
  RELEASE(names->label_text);
  RELEASE(names->label_starts);
  RELEASE(names->by_label);
  RELEASE(names->scratch);
  table_release(&names->by_number);
  table_release(&names->label_by_key);
}

Node names_require(const Names *names, Name name) {
  const Node node = names_find(names, name);
  if (node != NO_NODE) return node;
  char message[MESSAGE_SIZE];
  names_describe_unknown(names, name, message, sizeof message);
  fail(STATUS_INVALID, "%s", message);
}
