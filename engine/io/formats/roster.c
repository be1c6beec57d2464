#include "engine/io/formats/roster.h"

#include "engine/io/formats/assembly.h"
#include "engine/io/formats/guesses.h"
#include "engine/io/real_column.h"

#include <math.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { LISTED_ATTRIBUTES = 12 };

Node roster_mention(Roster *roster, Text id) {
  Reading *reading = roster->reading;
  const uint32_t spelling = (uint32_t)XXH3_64bits(id.at, text_length(id));
  const Text flat = text_on_one_line(&roster->flat, id);
  if (text_is_empty(flat)) lines_fail(reading->lines, "a node's id is missing or empty");
  const Node node = reading_named_node(reading, flat);
  if (node == roster->entries.count)
    PUSH(roster->entries, (RosterEntry){reading->lines->at.number, spelling, false});
  if (roster->entries.at[node].spelling != spelling)
    lines_fail(reading->lines,
               "the id \"%.*s\" is spelled otherwise on line %" PRIu64
               ", and the two cannot be told apart",
               TEXT_ARGS(id), roster->entries.at[node].line);
  return node;
}

Node roster_declare(Roster *roster, Text id) {
  const Node node = roster_mention(roster, id);
  const Reading *reading = roster->reading;
  RosterEntry *entry = &roster->entries.at[node];
  /* Programs that write XML a piece at a time repeat their nodes. */
  if (entry->is_declared && reading->format == FORMAT_GML)
    lines_fail(reading->lines, "the node on line %" PRIu64 " has the id %.*s too", entry->line,
               TEXT_ARGS(id));
  entry->is_declared = true;
  entry->line = reading->lines->at.number;
  return node;
}

/* The first label that differs from its node's id is followed. An attribute "id" gives way. */
static void look_for_label(Roster *roster, Node node, Attribute attribute) {
  const bool is_label = text_is(attribute.name, "label") || text_is(attribute.name, "name");
  if (roster->label ? !is_label || !text_is(text_of(roster->label), "id")
                    : !is_label && !text_is(attribute.name, "id"))
    return;
  Names *ids = &roster->reading->file.names;
  const Text value = text_on_one_line(&roster->flat, attribute.value);
  if (text_is_empty(value) || names_parse(ids, value, false) == names_name(ids, node)) return;
  release((char *)roster->label);
  roster->label = text_copy(attribute.name).at;
  roster->new_names.count = 0;
}

void roster_position(Roster *roster, Node node, Attribute attribute) {
  if (!roster->reading->options->keeps_positions) return;
  const bool is_x = is_among(attribute.name, x_titles);
  if (!is_x && !is_among(attribute.name, y_titles)) return;
  Positions *positions = &roster->reading->file.positions;
  while (positions->count <= node) PUSH(*positions, (Position){NAN, NAN});
  double *value = is_x ? &positions->at[node].x : &positions->at[node].y;
  /* A projected graph keeps its degrees beside x and y, and those serve a map better. */
  if (text_is_empty(text_trim(attribute.value)) ||
      (!isnan(*value) && text_length(attribute.name) == 1))
    return;
  RealColumn column = {"coordinate", .may_be_negative = true};
  *value = real_column_read(&column, roster->reading->lines, text_trim(attribute.value));
}

void roster_node_attribute(Roster *roster, Node node, Attribute attribute) {
  roster_position(roster, node, attribute);
  const char *given = roster->reading->options->names;
  const Text name = attribute.name;
  if (!given) look_for_label(roster, node, attribute);
  const char *wanted = given ? given : roster->label;
  if (!wanted) return;
  attribute.value = text_on_one_line(&roster->flat, attribute.value);
  if (text_is_empty(attribute.value) || text_is_empty(name)) return;
  if (text_equals(name, text_of(wanted))) {
    EXTEND(roster->new_names, (size_t)node + 1, 0xff);
    EXTEND(roster->new_name_lines, (size_t)node + 1, 0);
    roster->new_names.at[node] = names_parse(&roster->renamed, attribute.value, true);
    roster->new_name_lines.at[node] = roster->reading->lines->at.number;
  } else if (!roster->new_names.count && names_count(&roster->attributes) < LISTED_ATTRIBUTES) {
    names_add(&roster->attributes, names_parse(&roster->attributes, name, true));
  }
}

void roster_edge(Roster *roster, Edge edge, Way way) {
  reading_add_edge(roster->reading, edge.u, edge.v);
  reading_direct(roster->reading, way);
  picker_close(&roster->weights);
}

Node roster_first_undeclared(const Roster *roster) {
  for (Node node = 0; node < roster->entries.count; node++)
    if (!roster->entries.at[node].is_declared) return node;
  return NO_NODE;
}

static _Noreturn void refuse_unknown_attribute(const Roster *roster) {
  Bytes list = {0};
  for (Node i = 0; i < names_count(&roster->attributes); i++) {
    APPEND(list, ", ", 2);
    names_append(&roster->attributes, names_name(&roster->attributes, i), &list);
  }
  PUSH(list, '\0');
  lines_fail_at(roster->reading->lines, roster->entries.count ? roster->entries.at[0].line : 1,
                "no node has the attribute \"%.60s\"; --names can be id%s",
                roster->reading->options->names, list.at);
}

static Name id_as_new_name(Roster *roster, Node node) {
  const Names *ids = &roster->reading->file.names;
  return names_import(&roster->renamed, ids, names_name(ids, node), true);
}

static void rename_nodes(Roster *roster) {
  Reading *reading = roster->reading;
  Names *ids = &reading->file.names;
  const char *attribute = reading->options->names;
  EXTEND(roster->new_names, names_count(ids), 0xff);
  EXTEND(roster->new_name_lines, names_count(ids), 0);
  Node unnamed = 0;
  for (Node node = 0; node < names_count(ids); node++) {
    const Name given = roster->new_names.at[node];
    unnamed += given == NO_NAME;
    const Node owner =
        names_add(&roster->renamed, given == NO_NAME ? id_as_new_name(roster, node) : given);
    if (owner != node)
      lines_fail_at(reading->lines,
                    MAX(roster->new_name_lines.at[node], roster->new_name_lines.at[owner]),
                    "--names %.60s would call both node %s and node %s \"%s\"; choose an attribute "
                    "that tells them apart, or leave it out",
                    attribute, names_shown(ids, owner).text, names_shown(ids, node).text,
                    names_shown(&roster->renamed, owner).text);
  }
  if (unnamed)
    reading_note(reading, "nodes with no %.60s are named by their ids: %" PRIu32 " of %" PRIu32,
                 attribute, unnamed, names_count(ids));
  roster->renamed.saw_legacy_encoding |= ids->saw_legacy_encoding;
  names_release(ids);
  *ids = roster->renamed;
}

/* Labels that tell the nodes apart are as likely as the ids to be what a stream means. Where one is
 * another node's id, that would go unnoticed. An attribute "id" is the writer's own numbering. */
static void compare_labels(Roster *roster) {
  Reading *reading = roster->reading;
  Names *ids = &reading->file.names, *labels = &roster->renamed;
  Node shown = NO_NODE, clashing = NO_NODE;
  bool are_distinct = true;
  for (Node node = 0; node < roster->new_names.count; node++) {
    const Name label = roster->new_names.at[node];
    if (label == NO_NAME) continue;
    are_distinct &= names_find(labels, label) == NO_NODE;
    names_add(labels, label);
    const Node other = names_find(ids, names_import(ids, labels, label, false));
    if (other != node) shown = MIN(shown, node);
    if (other != node && other != NO_NODE) clashing = MIN(clashing, node);
  }
  const bool is_in_doubt = clashing != NO_NODE && are_distinct &&
                           !text_is(text_of(roster->label), "id") &&
                           !reading->options->reads_as_0_2;
  if (is_in_doubt) shown = clashing;
  if (shown == NO_NODE) return;
  const ShownName id = names_shown(ids, shown),
                  label = names_shown(labels, names_find(labels, roster->new_names.at[shown]));
  if (is_in_doubt)
    lines_fail_at(reading->lines, roster->new_name_lines.at[shown],
                  "node %s has the %s \"%s\", which is the id of another; say which names the "
                  "nodes, by --names %s or --names id",
                  id.text, roster->label, label.text, roster->label);
  reading_note(
      reading,
      "nodes are named by their ids, but node %s has the attribute %s \"%s\"; to name them "
      "by that, give --names %s",
      id.text, roster->label, label.text, roster->label);
}

void roster_finish(Roster *roster) {
  Reading *reading = roster->reading;
  const char *wanted = reading->options->names;
  picker_finish(&roster->weights);
  reading_build_graph(reading);
  if (roster->label) {
    compare_labels(roster);
    names_release(&roster->renamed);
    release((char *)roster->label);
  } else if (roster->new_names.count)
    rename_nodes(roster);
  else if (wanted && strcmp(wanted, "id") != 0 && reading->file.graph.node_count)
    refuse_unknown_attribute(roster);
  RELEASE(roster->entries);
  RELEASE(roster->flat);
  RELEASE(roster->new_names);
  RELEASE(roster->new_name_lines);
  names_release(&roster->attributes);
}
