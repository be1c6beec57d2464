#include "engine/io/formats/edge_traps.h"

#include "engine/io/formats/header_words.h"
#include "engine/io/formats/konect.h"

#define AS_EDGES "if its first two columns are the nodes, give --columns 1,2"

void traps_init(EdgeTraps *traps, bool third_is_value, size_t width) {
  *traps = (EdgeTraps){.first_counts_rows = !third_is_value || width > 3,
                       .first_is_flag = !third_is_value,
                       .third_is_sign = !third_is_value,
                       .all_numeric = true,
                       .second_follows_first = true,
                       .third_is_constant = true};
}

static _Noreturn void refuse_sequence(const Reading *reading, uint64_t line, bool is_sure) {
  lines_fail_at(reading->lines, line,
                "this is a history of insertions (1 u v) and deletions (0 u v), not a graph; use "
                "dyndist convert%s",
                is_sure ? "" : ", or, " AS_EDGES);
}

void traps_check_start(const Reading *reading) {
  if (reading->options->columns || reading->format == FORMAT_BIPARTITE) return;
  if (reading_has_suffix(reading, ".seq")) refuse_sequence(reading, 1, true);
  if (sample_declares(&reading->sample, "bip"))
    lines_fail_at(reading->lines, 1,
                  "this KONECT file is bipartite, so its two columns number different nodes; give "
                  "--format bipartite to name them L1, L2, ... and R1, R2, ...");
}

static void see_three_numbers(EdgeTraps *traps, const Fields *fields) {
  uint64_t n[3] = {0};
  bool whole = fields->all.count >= 3;
  for (size_t i = 0; whole && i < 3; i++) whole = text_to_number(fields->all.at[i].text, &n[i]);
  traps->first_counts_rows &= whole && (traps->rows ? n[0] == traps->last_first + 1 : n[0] <= 1);
  traps->second_follows_first &= n[1] == n[0] + 1 || (traps->rows && n[1] <= 1);
  traps->third_is_constant &= !traps->rows || n[2] == traps->last_third;
  traps->last_first = n[0];
  traps->last_third = n[2];
  traps->first_is_flag &= whole && fields->all.count == 3 && n[0] <= 1;
  if (!traps->first_is_flag || traps->rows >= CONVINCING_ROWS) return;
  const uint64_t edge = pair_key((uint32_t)MIN(n[1], n[2]), (uint32_t)MAX(n[1], n[2]));
  if (n[0]) table_put(&traps->flagged, edge, 0);
  traps->saw_zero_flag_undo |= !n[0] && table_get(&traps->flagged, edge) != TABLE_ABSENT;
}

/* NetworkX does not quote a label that holds a blank, so its braces then come late. */
static void see_attributes(EdgeTraps *traps, const Fields *fields, uint64_t line) {
  const Field *all = fields->all.at;
  if (text_starts_with(all[2].text, "{")) {
    traps->saw_attributes = true;
  } else if (!traps->spaced_label_line && text_ends_with(all[fields->all.count - 1].text, "}") &&
             (traps->saw_attributes || !text_looks_numeric(all[2].text))) {
    traps->spaced_label_line = line;
  }
}

void traps_see_row(EdgeTraps *traps, const Fields *fields, uint64_t line) {
  const size_t width = fields->all.count;
  if (!traps->rows) {
    traps->first_line = line;
    traps->first_width = width;
  }
  if (traps->first_counts_rows || traps->first_is_flag) see_three_numbers(traps, fields);
  if (traps->third_is_sign) {
    const Text sign = width >= 3 ? fields->all.at[2].text : text_of("");
    if (text_is(sign, "-1") && !traps->minus_line) traps->minus_line = line;
    traps->third_is_sign = text_is(sign, "1") || text_is(sign, "+1") || text_is(sign, "-1");
  }
  traps->widths |= UINT64_C(1) << MIN(width, 63);
  if (width != traps->first_width && !traps->ragged_line) traps->ragged_line = line;
  if (width >= 3) see_attributes(traps, fields, line);
  for (size_t i = 2; traps->all_numeric && i < width; i++)
    traps->all_numeric = text_looks_numeric(fields->all.at[i].text);
  traps->rows++;
}

/* Trivial Graph Format numbers and labels its nodes, and lists the edges after a lone #. */
static bool lists_nodes_so_far(const Reading *reading) {
  const Names *names = &reading->file.names;
  for (size_t i = 0; i < reading->edges.count; i++) {
    const Edge edge = reading->edges.at[i];
    if (names_name(names, edge.u) != i + 1 ||
        (edge.u != edge.v && names_name(names, edge.v) < LABEL_BIT))
      return false;
  }
  return reading->edges.count > 1;
}

void traps_see_comment(EdgeTraps *traps, const Reading *reading, const EdgeLayout *layout, Text row,
                       const Fields *fields) {
  refuse_spreadsheet_error(reading->lines, row);
  if (text_is(row, "#") && traps->rows && !traps->saw_lone_hash && !layout->is_named) {
    traps->saw_lone_hash = true;
    if (lists_nodes_so_far(reading))
      lines_fail(reading->lines, UNREAD_REFUSAL, "Trivial Graph Format");
  }
  if (!fields) return;
  const bool is_amid_data = reading->lines->at.number > reading->sample.rows.at[0].line;
  NamedEnds ends;
  if (!is_amid_data && header_names_ends(fields, &ends)) return;
  if (!traps->hashtag.count++ || is_amid_data != traps->hashtag_is_amid_data)
    traps->hashtag = (Sighting){reading->lines->at.number, NO_NAME, 1};
  traps->hashtag_is_amid_data = is_amid_data;
}

/* Above numbers, a first comment is surely one. */
static void check_hashtags(const EdgeTraps *traps, const Reading *reading) {
  if (traps->hashtag.count && (traps->hashtag_is_amid_data || traps->word.count))
    reading_note_at(reading, traps->hashtag.line,
                    "the line is skipped as a comment, but may be an edge (%" PRIu64
                    " such in all); quote labels that begin with # or %%",
                    traps->hashtag.count);
}

void traps_see_new_label(EdgeTraps *traps, const Names *names, Name name, uint64_t line) {
  const Text label = text_of(names_label(names, name));
  uint64_t number;
  if (text_to_number(label, &number)) return; /* zero-padded, or from 2^63 up */
  if (text_is_digits(label)) {
    if (!traps->overflow.line) traps->overflow = (Sighting){line, name, 1};
    return;
  }
  Sighting *kind = text_looks_numeric(label) ? &traps->odd_number : &traps->word;
  if (!kind->count++) *kind = (Sighting){line, name, 1};
}

static void check_labels(const EdgeTraps *traps, const Reading *reading, const EdgeLayout *layout) {
  const Names *names = &reading->file.names;
  if (traps->word.count) {
    if (2 * traps->word.count < names_count(names))
      reading_note(reading,
                   "most nodes are numbers, but \"%.60s\" on line %" PRIu64
                   " is read as a node too",
                   names_label(names, traps->word.name), traps->word.line);
  } else if (traps->overflow.count) {
    lines_fail_at(reading->lines, traps->overflow.line, "%.60s overflows 64 bits",
                  names_label(names, traps->overflow.name));
  } else if (traps->odd_number.count && 2 * traps->odd_number.count <= names_count(names) &&
             !reading->options->columns) {
    lines_fail_at(reading->lines, traps->odd_number.line,
                  "nodes are whole numbers from 0 here, but not \"%.60s\"; to take it as a label, "
                  "give --columns %zu,%zu",
                  names_label(names, traps->odd_number.name), layout->columns[0] + 1,
                  layout->columns[1] + 1);
  }
}

static bool has_middle_column(const EdgeLayout *layout) {
  return layout->columns[0] == 0 && layout->columns[1] == 2;
}

const char *traps_lists_hint(const EdgeLayout *layout) {
  return has_middle_column(layout)
             ? "; if each row is a node, a relation and its targets, give --format sif"
             : "; if each row is a node and its neighbours, give --format adjlist";
}

static void check_widths(const EdgeTraps *traps, const Reading *reading, const EdgeLayout *layout) {
  if (layout->delimiter != BLANKS) return;
  if (traps->spaced_label_line)
    lines_fail_at(reading->lines, traps->spaced_label_line,
                  "more than two words come before the attributes; quote labels that hold spaces, "
                  "or write the file with another delimiter");
  if (!traps->ragged_line) return;
  if (traps->all_numeric && __builtin_popcountll(traps->widths) >= 3 &&
      !sample_is_konect(&reading->sample))
    lines_fail_at(reading->lines, traps->ragged_line,
                  "rows of many widths look like adjacency lists, not edges%s; if row i is the "
                  "neighbours of node i, under a header, give --format metis",
                  traps_lists_hint(layout));
  if (!traps->all_numeric && traps->word.count && !traps->saw_attributes)
    lines_fail_at(reading->lines, traps->ragged_line,
                  "rows differ in their number of words; quote labels that hold spaces%s",
                  traps_lists_hint(layout));
}

/* SNAP's "# Nodes: n Edges: m", or KONECT's "% m n n". 0 if there is neither. */
static uint64_t rows_promised(const Sample *sample) {
  uint64_t numbers[3] = {0};
  const SampleRow *snap = sample_comment_with(sample, " Edges: ");
  if (snap && text_find(snap->text, "Nodes: ")) {
    Text rest = {text_find(snap->text, " Edges: ") + strlen(" Edges: "), snap->text.end};
    return text_to_number(text_next_word(&rest), numbers) ? numbers[0] : 0;
  }
  return konect_counts(sample, numbers) ? numbers[0] : 0;
}

static void check_promised_rows(const Reading *reading) {
  const uint64_t promised = rows_promised(&reading->sample), rows = reading->file.entries;
  if (rows >= promised || 2 * rows == promised) return;
  if (reading->lines->lacks_final_newline)
    lines_fail(reading->lines,
               "the file stops in mid-line, after %" PRIu64 " of the %" PRIu64
               " edges that its comments promise; is it truncated?",
               rows, promised);
  reading_note(reading,
               "its comments promise %" PRIu64 " edges, but it lists %" PRIu64 "; is it truncated?",
               promised, rows);
}

void traps_check_end(EdgeTraps *traps, const Reading *reading, const EdgeLayout *layout) {
  table_release(&traps->flagged);
  check_labels(traps, reading, layout);
  check_hashtags(traps, reading);
  check_promised_rows(reading);
  if (layout->rule && has_middle_column(layout) && traps->ragged_line && !layout->header &&
      !traps->saw_attributes && is_blank(layout->delimiter))
    lines_fail_at(reading->lines, traps->ragged_line,
                  "rows differ in their number of fields%s; if only columns 1 and 3 are nodes, "
                  "give --columns 1,3",
                  traps_lists_hint(layout));
  if (layout->rule && layout->is_settled && !layout->header) check_widths(traps, reading, layout);
  if (layout->is_settled || !traps->rows) return;
  if (traps->first_is_flag && (traps->rows >= CONVINCING_ROWS || traps->saw_zero_flag_undo))
    refuse_sequence(reading, traps->first_line, traps->saw_zero_flag_undo);
  if (traps->third_is_sign && traps->minus_line)
    lines_fail_at(
        reading->lines, traps->minus_line,
        "the third column is a sign, and -1 may mean a deletion; use dyndist convert for a "
        "history, or, " AS_EDGES);
  const uint64_t enough = traps->first_width >= 4 ? CONVINCING_WIDE_ROWS : CONVINCING_ROWS;
  if (traps->first_counts_rows && traps->rows >= enough && !traps->third_is_constant &&
      (!traps->second_follows_first || traps->first_width >= 4))
    lines_fail_at(reading->lines, traps->first_line,
                  "the first column counts the rows, like an edge number; give --columns 2,3 if it "
                  "is one, or, " AS_EDGES);
  check_widths(traps, reading, layout);
}
