/* Tells a graph's format from its first lines, and from its name only where they leave doubt. */
#include "engine/io/formats/detect.h"

#include "engine/io/formats/guesses.h"
#include "engine/io/formats/node_lists.h"
#include "engine/io/formats/unread.h"
#include "engine/io/ops_file.h"

/* What a format allows before its first keyword lies within these rows. */
enum { PREAMBLE_ROWS = 32 };

static bool has_matrix_banner(const Sample *sample) {
  for (size_t i = 0; i < sample->comments.count; i++) {
    const Text comment = sample->comments.at[i].text;
    if (text_find(comment, "MatrixMarket") &&
        (text_find(comment, "coordinate") || text_find(comment, " array")))
      return true;
  }
  return false;
}

static bool is_problem_line(Text line) {
  if (!text_is(text_next_word(&line), "p")) return false;
  const Text problem = text_next_word(&line);
  return !text_is_empty(problem) && !is_digit(*problem.at) &&
         text_is_digits(text_next_word(&line)) && text_is_digits(text_next_word(&line));
}

/* Comments may outlast the sample, so this reads on. */
static bool is_dimacs(Lines *lines) {
  Text line = {0};
  bool found = false;
  while (!found && lines_next(lines, &line)) {
    line = text_trim(line);
    found = !line_is_skipped(line) && *line.at != 'c' && *line.at != 'C';
  }
  found = found && is_problem_line(line);
  lines_rewind(lines);
  return found;
}

static bool is_pajek(const Sample *sample) {
  for (size_t i = 0; i < MIN(sample->rows.count, PREAMBLE_ROWS); i++) {
    Text rest = sample->rows.at[i].text;
    if (!i && (text_starts_with(rest, "*vertices") || text_starts_with(rest, "*network")))
      return true;
    if (text_is(text_next_word(&rest), "*vertices") && text_is_digits(text_next_word(&rest)))
      return true;
  }
  return false;
}

static bool is_gml(const Sample *sample) {
  for (size_t i = 0; i < MIN(sample->rows.count, PREAMBLE_ROWS); i++) {
    Text rest = sample->rows.at[i].text;
    if (text_starts_with(rest, "Creator ") && text_find(rest, " graph ["))
      rest.at = text_find(rest, " graph [") + 1;
    if (!text_starts_with(rest, "graph")) continue;
    rest = text_trim((Text){rest.at + strlen("graph"), rest.end});
    if (text_is_empty(rest) && i + 1 < sample->rows.count) rest = sample->rows.at[i + 1].text;
    if (text_starts_with(rest, "[")) return true;
  }
  return false;
}

static bool is_tntp(const Sample *sample) {
  static const char *const keys[] = {"<NUMBER OF ", "<FIRST THRU NODE>", "<END OF METADATA>"};
  for (size_t i = 0; i < MIN(sample->rows.count, PREAMBLE_ROWS); i++)
    for (size_t key = 0; key < LENGTH(keys); key++)
      if (text_starts_with(sample->rows.at[i].text, keys[key])) return true;
  return text_starts_with(sample->rows.at[0].text, "~") && sample->rows.count > 1 &&
         text_ends_with(sample->rows.at[1].text, ";") && text_find(sample->rows.at[0].text, "init");
}

/* Nodes called A or Q are no sign: most rows must be operations on numbered nodes, or all must be
 * operations with a query among them. */
static bool is_stream(const Sample *sample, bool weighted) {
  Fields fields = {0};
  size_t fitting = 0, numbered = 0, queries = 0;
  for (size_t i = 0; i < sample->rows.count; i++) {
    const char kind = ops_shape(&fields, sample->rows.at[i].text, weighted);
    fitting += kind != 0;
    queries += kind == 'Q' || kind == 'P' || kind == 'F';
    numbered +=
        kind && !strchr("COR", kind) && (kind == 'F' || text_is_digits(fields.all.at[1].text));
  }
  RELEASE(fields.all);
  return 2 * numbered > sample->rows.count || (fitting == sample->rows.count && queries);
}

static bool lacks_problem_line(const Sample *sample) {
  size_t edges = 0;
  for (size_t i = 0; i < sample->rows.count; i++) {
    Text rest = sample->rows.at[i].text;
    const Text letter = text_next_word(&rest);
    uint64_t numbers[3];
    if (text_is(letter, "c")) continue;
    if (!(text_is(letter, "e") || text_is(letter, "a")) || text_numbers(rest, numbers, 3) < 2)
      return false;
    edges += *letter.at >= 'a';
  }
  return edges > 1;
}

static void refuse_other_kinds(const Reading *reading) {
  const Sample *sample = &reading->sample;
  const SampleRow *first = &sample->rows.at[0];
  if (lacks_problem_line(sample))
    lines_fail_at(reading->lines, first->line,
                  "DIMACS edges, but no \"p\" line declares the graph; add \"p edge NODES EDGES\"");
  if (is_stream(sample, reading->wants_weights))
    lines_fail_at(reading->lines, first->line,
                  "this is a stream of operations, not a graph; are GRAPH and OPS swapped? If it "
                  "is an edge list, give --format edges");
}

/* An edge list that someone named .graph begins with an edge that cannot be a header. */
static bool could_be_metis_header(Text line) {
  uint64_t header[4];
  const size_t count = text_numbers(line, header, LENGTH(header));
  const Text nodes = text_next_word(&line), edges = text_next_word(&line);
  if (!count) return text_is_digits(nodes) && text_is_digits(edges);
  return count >= 2 && (header[0] > UINT32_MAX || header[1] <= header[0] * (header[0] - 1));
}

/* RDF triples and TNTP begin with "<" too. */
static bool is_xml(Text start) {
  if (!text_starts_with(start, "<")) return false;
  if (text_starts_with(start, "<?xml") || text_starts_with(start, "<!")) return true;
  const Text tag = {start.at + 1, start.at + strcspn(start.at, ">")};
  const Text root = {tag.at, tag.at + strcspn(tag.at, " \t\r\n/>")};
  for (const UnreadFormat *unread = unread_xml_roots; unread->sign; unread++)
    if (text_is(root, unread->sign) && (text_find(tag, "=") || text_is(root, "html"))) return true;
  return text_is(root, "graphml") || text_is(root, "gexf") || text_find(tag, " xmlns");
}

Format detect_by_first_bytes(Reading *reading) {
  Text start = lines_peek(reading->lines);
  refuse_binary_formats(reading, start);
  while (start.at < start.end && is_space(*start.at)) start.at++;
  if (!is_xml(start)) return FORMAT_EDGES;
  start.end = start.at + MIN(text_length(start), 1 << 12);
  return text_find(start, "<gexf") ? FORMAT_GEXF : FORMAT_GRAPHML;
}

/* NetworkX dates its adjacency lists, and no other file, in their second line. */
static Format hinted_format(const Reading *reading) {
  const SampleRows *comments = &reading->sample.comments;
  if (comments->count > 1 && text_starts_with(comments->at[1].text, "# GMT "))
    return FORMAT_ADJACENCY;
  const SuffixHint *hint = suffix_hints;
  while (hint->suffix && !reading_has_suffix(reading, hint->suffix)) hint++;
  return hint->suffix ? hint->format : FORMAT_EDGES;
}

Format detect_format(Reading *reading) {
  const Sample *sample = &reading->sample;
  if (has_matrix_banner(sample)) return FORMAT_MATRIX;
  if (!sample->rows.count) return FORMAT_EDGES;
  const Text first = sample->rows.at[0].text;
  if (is_pajek(sample)) return FORMAT_PAJEK;
  if (is_gml(sample)) return FORMAT_GML;
  if (is_dimacs(reading->lines)) return FORMAT_DIMACS;
  if (is_tntp(sample)) return FORMAT_TNTP;
  refuse_text_formats(reading);
  if (reading->options->columns || reading->options->delimiter) return FORMAT_EDGES;
  const Format hinted = hinted_format(reading);
  if (hinted == FORMAT_SIF && could_be_sif(reading)) return FORMAT_SIF;
  if (could_be_adjacency_lists(reading, hinted == FORMAT_ADJACENCY)) return FORMAT_ADJACENCY;
  refuse_other_kinds(reading);
  enum { SIZE_FIELDS = 3 };
  uint64_t size[SIZE_FIELDS];
  if (hinted == FORMAT_MATRIX && text_numbers(first, size, SIZE_FIELDS) == SIZE_FIELDS)
    return FORMAT_MATRIX;
  const bool hash_comments = sample->comments.count && *sample->comments.at[0].text.at == '#';
  return hinted == FORMAT_METIS && !hash_comments && could_be_metis_header(first) ? FORMAT_METIS
                                                                                  : FORMAT_EDGES;
}
