#include "engine/io/formats/konect.h"

KonectKind konect_kind(const Sample *sample) {
  if (!sample_is_konect(sample)) return KONECT_UNSAID;
  Text rest = sample->comments.at[0].text;
  for (Text word; !text_is_empty(word = text_next_word(&rest));) {
    if (text_is(word, "positive")) return KONECT_COUNTS;
    if (text_is(word, "dynamic")) return KONECT_EVENTS;
    if (text_ends_with(word, "signed") ||
        (text_ends_with(word, "weighted") && !text_is(word, "unweighted")))
      return KONECT_VALUES;
  }
  return KONECT_UNSAID;
}

bool konect_counts(const Sample *sample, uint64_t counts[3]) {
  if (sample->comments.count < 2 || *sample->comments.at[1].text.at != '%') return false;
  const Text comment = sample->comments.at[1].text;
  return text_numbers((Text){comment.at + 1, comment.end}, counts, 3) == 3;
}

void konect_require_weights(const Reading *reading) {
  const ReadOptions *options = reading->options;
  if (options->weighted && !options->weight && !options->reads_as_0_2 &&
      konect_kind(&reading->sample) == KONECT_COUNTS)
    reading_refuse_weightless(reading, 1,
                              "in a \"positive\" KONECT file the third column counts parallel "
                              "edges; to take the counts for lengths, give --weight 3");
}

void konect_require_graph(const Reading *reading) {
  konect_require_weights(reading);
  if (konect_kind(&reading->sample) == KONECT_EVENTS && !reading->options->columns &&
      !reading->options->reads_as_0_2)
    lines_fail_at(reading->lines, 1,
                  "this \"dynamic\" KONECT file is a history, in which -1 deletes; use dyndist "
                  "convert, or give --columns 1,2 for every edge that it names");
}

static void add_side(Reading *reading, char side, uint64_t count) {
  Bytes label = {0};
  for (uint64_t number = 1; number <= count; number++) {
    label.count = 0;
    PUSH(label, side);
    append_number(&label, number);
    reading_named_node(reading, text_in(&label));
  }
  RELEASE(label);
}

/* Some files count only the nodes that have edges, under sparse numbers. */
static bool are_within(const Names *names, const uint64_t counts[2]) {
  for (Node node = 0; node < names_count(names); node++) {
    uint64_t number = names_name(names, node);
    const char *label = names_label(names, number);
    if ((label && !text_to_number(text_of(label + 1), &number)) ||
        number - 1 >= counts[label && *label == 'R'])
      return false;
  }
  return true;
}

void konect_add_isolated_nodes(Reading *reading) {
  uint64_t counts[3];
  const Sample *sample = &reading->sample;
  const bool has_sides = reading->format == FORMAT_BIPARTITE;
  if (!sample_is_konect(sample) || !konect_counts(sample, counts) ||
      has_sides != sample_declares(sample, "bip") || !are_within(&reading->file.names, counts + 1))
    return;
  reading_require_size(reading, sample->comments.at[1].line,
                       has_sides ? weight_sum(counts[1], counts[2]) : counts[1], 0);
  if (has_sides) {
    add_side(reading, 'L', counts[1]);
    add_side(reading, 'R', counts[2]);
  } else {
    names_add_range(&reading->file.names, 1, (Node)counts[1]);
  }
}
