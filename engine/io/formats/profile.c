#include "engine/io/formats/profile.h"

#include "engine/io/formats/rows.h"

/* Two columns are alike from this share of common values on. */
#define ALIKE 0.25

/* In a shape, 9 is a digit, 8 is one or two, and - is a dash or a slash. */
static bool begins_like(Text text, const char *shape) {
  for (; *shape; shape++, text.at++) {
    if (text_is_empty(text)) return false;
    const char c = *text.at;
    if (is_digit(*shape) ? !is_digit(c) : c != *shape && !(*shape == '-' && c == '/')) return false;
    text.at += *shape == '8' && text_length(text) > 1 && is_digit(text.at[1]);
  }
  for (; text.at < text.end; text.at++)
    if (!strchr("0123456789:.+- TZUCAPM", *text.at)) return false;
  return true;
}

static bool is_date(Text text) {
  return begins_like(text, "9999-8-8") || begins_like(text, "8-8-99") ||
         begins_like(text, "8.8.9999");
}

static bool is_clock(Text text) { return text_length(text) < 17 && begins_like(text, "8:99"); }

bool text_is_time(Text text) { return is_date(text) || is_clock(text); }

static bool is_fraction(Text text) {
  size_t points = 0;
  for (const char *c = text.at; c < text.end; c++) points += *c == '.' || *c == ',';
  return points == 1 && text_looks_numeric(text);
}

static ColumnKind kind_of(Text text, Name name) {
  if (text_is_empty(text) || is_dictionary(text)) return KIND_GAPS;
  if (name < LABEL_BIT) return KIND_WHOLE;
  if (is_date(text)) return KIND_DATES;
  if (is_clock(text)) return KIND_CLOCKS;
  if (is_fraction(text)) return KIND_FRACTIONS;
  return is_among(text, arrows) ? KIND_ARROWS : KIND_WORDS;
}

static ColumnKind common_kind(ColumnKind a, ColumnKind b) {
  if (a == b || MAX(a, b) == KIND_FRACTIONS || MAX(a, b) == KIND_GAPS) return MAX(a, b);
  return KIND_WORDS;
}

static void find_distinct(Column *column) {
  Words *distinct = &column->distinct;
  APPEND(*distinct, column->values.at, column->values.count);
  SORT(*distinct, compare_words);
  size_t kept = 0;
  for (size_t i = 0; i < distinct->count; i++)
    if (!kept || distinct->at[i] != distinct->at[kept - 1]) distinct->at[kept++] = distinct->at[i];
  distinct->count = kept;
}

void profile_take(Profile *profile, const SampleRows *rows, size_t first, char delimiter) {
  profile_release(profile);
  *profile = (Profile){.width = PROFILED_COLUMNS};
  Fields fields = {0};
  Names names = {0};
  for (size_t row = first; row < rows->count; row++) {
    const Text text = rows->at[row].text;
    const bool repeats_header = first && text_equals(text, rows->at[first - 1].text);
    if (repeats_header || !split_row(&fields, text, delimiter) || fields.all.count < 2) continue;
    profile->width = MIN(profile->width, fields.all.count);
    for (size_t i = 0; i < profile->width; i++) {
      Column *column = &profile->columns[i];
      const Name name = names_parse(&names, fields.all.at[i].text, true);
      const ColumnKind kind = kind_of(fields.all.at[i].text, name);
      column->kind = profile->rows ? common_kind(column->kind, kind) : kind;
      PUSH(column->values, name);
    }
    profile->rows++;
  }
  if (!profile->rows) profile->width = 0;
  for (size_t i = 0; i < profile->width; i++) find_distinct(&profile->columns[i]);
  names_release(&names);
  RELEASE(fields.all);
}

void profile_release(Profile *profile) {
  for (size_t i = 0; i < PROFILED_COLUMNS; i++) {
    RELEASE(profile->columns[i].values);
    RELEASE(profile->columns[i].distinct);
  }
}

static Name least(const Column *column) { return column->distinct.at[0]; }
static Name greatest(const Column *column) {
  return column->distinct.at[column->distinct.count - 1];
}

static bool could_be_nodes(const Column *column) {
  return column->kind == KIND_WHOLE || column->kind == KIND_WORDS;
}

/* Of the values in either column, the share in both. */
static double overlap(const Column *a, const Column *b) {
  size_t common = 0;
  for (size_t i = 0, k = 0; i < a->distinct.count && k < b->distinct.count;) {
    const Name left = a->distinct.at[i], right = b->distinct.at[k];
    common += left == right;
    i += left <= right;
    k += right <= left;
  }
  return (double)common / (double)(a->distinct.count + b->distinct.count - common);
}

/* A sample of a large graph seldom meets a node twice, but its two ends spread over one range. */
static bool spread_alike(const Column *a, const Column *b) {
  enum { MANY = 32 };
  if (MIN(a->distinct.count, b->distinct.count) < MANY) return false;
  const double both = (double)MIN(greatest(a), greatest(b)) - (double)MAX(least(a), least(b));
  return both >= 0.75 * (double)(MAX(greatest(a), greatest(b)) - MIN(least(a), least(b)));
}

/* Weights and ratings take few values. The second ends of edges vary about as the first do, or in a
 * sorted list more. */
static bool varies_enough(const Column *a, const Column *b) {
  return 2 * b->distinct.count >= a->distinct.count;
}

/* Whether the two columns fill one numbering between them, as in a star or a bipartite graph. */
static bool fill_a_range(const Column *a, const Column *b) {
  enum { ENOUGH = 8 };
  const double nodes = (double)(a->distinct.count + b->distinct.count) / (1 + overlap(a, b));
  return b->distinct.count >= ENOUGH &&
         nodes >= 0.9 * (double)(MAX(greatest(a), greatest(b)) - MIN(least(a), least(b)) + 1);
}

/* The rows in which `b` is `a` plus `step`. */
static size_t rows_apart_by(const Column *a, const Column *b, Name step) {
  size_t count = 0;
  for (size_t row = 0; row < a->values.count; row++)
    count += b->values.at[row] == a->values.at[row] + step;
  return count;
}

/* From 0 or 1; but not as the first ends of a path or ring do, which `next` would follow. */
static bool counts_rows(const Column *column, const Column *next) {
  for (size_t row = 0; row < column->values.count; row++)
    if (least(column) > 1 || column->values.at[row] != least(column) + row) return false;
  return rows_apart_by(column, next, 1) + 1 < column->values.count;
}

/* How much two columns look like the ends of edges: from 0 to 1, or -1 if their kinds differ. */
static double resemblance(const Column *a, const Column *b) {
  enum { ROWS_PER_LOOP = 25 };
  if (a->kind != b->kind || !could_be_nodes(a)) return -1;
  if (ROWS_PER_LOOP * rows_apart_by(a, b, 0) > a->values.count) return 0;
  const double share = overlap(a, b);
  /* Words coincide less by chance than numbers do. */
  if (a->kind == KIND_WORDS) return share >= ALIKE / 8 ? MAX(share, ALIKE) : share;
  if (!varies_enough(a, b)) return MIN(share, ALIKE / 2);
  return spread_alike(a, b) || fill_a_range(a, b) ? MAX(share, ALIKE) : share;
}

/* Seconds or milliseconds since 1970, from about 1990 to 2040. */
static bool holds_epoch_times(const Column *column) {
  const Name unit = least(column) > UINT32_MAX ? 1000 : 1;
  return column->kind == KIND_WHOLE && least(column) >= 600000000 * unit &&
         greatest(column) <= 2200000000 * unit;
}

/* A sorted list begins with a few hubs, and one side of a bipartite graph is numbered after the
 * other. So numbers near those of the nodes may be nodes, though none is seen again. */
static bool is_apart(const Column *column, const Column *nodes) {
  if (column->kind != KIND_WHOLE || nodes->kind != KIND_WHOLE) return overlap(column, nodes) == 0;
  const double reach = (double)(greatest(nodes) - least(nodes) + column->distinct.count);
  return overlap(column, nodes) < ALIKE / 4 &&
         ((double)least(column) < (double)least(nodes) - reach ||
          (double)greatest(column) > (double)greatest(nodes) + reach);
}

/* A first column of 0 and 1 is a history's flags, and a middle column of numbers is an end. */
static bool stands_apart(const Column *column, const Column *a, const Column *b, bool is_first) {
  if (a->kind == KIND_WHOLE && (is_first ? greatest(column) <= 1 : column->kind == KIND_WHOLE))
    return false;
  return is_apart(column, a) && is_apart(column, b);
}

static bool holds_strangers(const Column *column, const Column *a, const Column *b, bool is_first) {
  if (a->kind != b->kind || !could_be_nodes(a) || !stands_apart(column, a, b, is_first))
    return false;
  if (is_first || column->kind != KIND_WORDS) return resemblance(a, b) >= ALIKE;
  const bool is_constant = column->distinct.count == 1 && a->distinct.count > 1 &&
                           b->distinct.count > 1 && varies_enough(a, b);
  return column->distinct.count <= MAX(a->distinct.count, b->distinct.count) &&
         (resemblance(a, b) >= ALIKE || (is_constant && a->values.count >= CONVINCING_ROWS));
}

/* `left` is the columns not yet set aside, at least three. */
static bool rule_fits(const ColumnRule *rule, const Column *const *left, size_t count) {
  const Column *column = left[rule->position], *a = left[!rule->position], *b = left[2];
  const bool others_agree = a->kind == b->kind && could_be_nodes(a);
  switch (rule->trait) {
  case HAS_INDEX_NAME: return column->has_index_name && (!rule->position || others_agree);
  case HOLDS_ARROWS: return column->kind == KIND_ARROWS;
  case HOLDS_FRACTIONS: return column->kind == KIND_FRACTIONS && others_agree;
  case HOLDS_TIMES:
    if (column->kind == KIND_DATES || column->kind == KIND_CLOCKS)
      return column->kind != a->kind && (others_agree || count > 3);
    return !rule->position && holds_epoch_times(column) && others_agree &&
           (a->kind == KIND_WORDS || MAX(greatest(a), greatest(b)) < least(column) / 100) &&
           (resemblance(a, b) > 0 || column->values.at[0] == least(column)) && varies_enough(a, b);
  case COUNTS_ROWS:
    return column->values.count >= (count > 3 || resemblance(column, a) <= 0 ? CONVINCING_WIDE_ROWS
                                                                             : CONVINCING_ROWS) &&
           counts_rows(column, a) && resemblance(a, b) >= ALIKE;
  case HOLDS_STRANGERS: return holds_strangers(column, a, b, !rule->position);
  }
  return false;
}

bool profile_ends_with_weights(const Profile *profile) {
  const Column *first = profile->columns, *second = first + 1;
  return profile->width == 3 && could_be_nodes(first) && !first->has_index_name &&
         first->kind == second->kind;
}

const ColumnRule *profile_guess_ends(const Profile *profile, size_t first, ColumnSet taken,
                                     size_t ends[2], size_t *aside) {
  const Column *left[PROFILED_COLUMNS];
  size_t count = 0;
  for (size_t i = first; i < profile->width; i++)
    if (!is_among_columns(taken, i)) left[count++] = &profile->columns[i];
  const ColumnRule *first_rule = NULL;
  while (count > 2) {
    const ColumnRule *rule = column_rules;
    while (rule->reason && !rule_fits(rule, left, count)) rule++;
    if (!rule->reason) break;
    if (!first_rule) {
      first_rule = rule;
      *aside = (size_t)(left[rule->position] - profile->columns);
    }
    count--;
    for (size_t i = rule->position; i < count; i++) left[i] = left[i + 1];
  }
  for (size_t end = 0; end < 2; end++)
    ends[end] = count < 2 ? first + end : (size_t)(left[end] - profile->columns);
  return first_rule;
}

bool profile_doubts_ends(const Profile *profile, ColumnSet taken, const size_t ends[2]) {
  size_t next = ends[1] + 1;
  while (is_among_columns(taken, next)) next++;
  const Column *all = profile->columns;
  return next < profile->width && all[ends[0]].kind == KIND_WHOLE &&
         all[ends[1]].kind == KIND_WORDS && all[next].kind == KIND_WORDS;
}

bool profile_needs_more_rows(const Profile *profile) {
  enum { VARIED = 16 };
  if (profile->width < 3 || profile->columns[2].distinct.count < VARIED) return false;
  const Column *first = profile->columns, *b = first + 2;
  for (size_t position = 0; position < 2; position++) {
    const Column *a = first + !position;
    const double so_far = resemblance(a, b);
    if (so_far >= 0 && so_far < ALIKE && !holds_epoch_times(b) &&
        (stands_apart(first + position, a, b, !position) || (!position && counts_rows(first, a))))
      return true;
  }
  return false;
}

bool profile_leads_with_keys(const Profile *profile) {
  return profile->rows && profile->columns[0].distinct.count == profile->rows;
}

bool profile_suggests_row_names(const Profile *profile, const size_t ends[2]) {
  if (!profile_leads_with_keys(profile) || MAX(ends[0], ends[1]) + 1 >= profile->width)
    return false;
  const Column *keys = profile->columns, *u = &keys[ends[0]], *v = &keys[ends[1]];
  const double shifted = resemblance(u + 1, v + 1), unshifted = resemblance(u, v);
  if (counts_rows(keys, keys + 1) && MIN(ends[0], ends[1]) == 0 &&
      shifted >= (profile->rows >= CONVINCING_ROWS ? 0 : ALIKE))
    return true;
  return shifted > unshifted && (unshifted < 0 || shifted >= ALIKE);
}

bool profile_allows_ends(const Profile *profile, const size_t ends[2]) {
  if (ends[0] + ends[1] == 1 || MAX(ends[0], ends[1]) >= profile->width) return true;
  const Column *first = profile->columns, *u = &first[ends[0]], *v = &first[ends[1]];
  if (u->kind != KIND_GAPS && (!could_be_nodes(u) || holds_epoch_times(u))) return false;
  const double usual = counts_rows(first, first + 1) ? 0 : resemblance(first, first + 1);
  return usual < ALIKE || (MIN(ends[0], ends[1]) < 2 && usual <= resemblance(u, v));
}
