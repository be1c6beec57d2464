#include "engine/io/graph_file.h"

#include "engine/io/formats/assembly.h"
#include "engine/io/formats/detect.h"
#include "engine/io/formats/formats.h"
#include "engine/io/formats/node_lists.h"
#include "engine/io/formats/readers.h"
#include "engine/io/node_file.h"

static void note_what_is_ignored(const Reading *reading) {
  const bool weights = reading->has_weights && !reading->wants_weights;
  if (weights)
    reading_note(reading, "weights are ignored; %s uses them",
                 reading->format == FORMAT_TNTP ? "--weight NAME" : "--weighted");
  if (reading->has_node_weights && !weights) reading_note(reading, "node weights are ignored");
  if (reading->file.names.saw_legacy_encoding)
    reading_note(reading, "labels that are not UTF-8 are read as Windows-1252");
}

static void require_fitting_options(const Reading *reading) {
  const FormatEntry *format = &formats[reading->format];
  if (reading->options->columns && format->choice != HAS_COLUMNS)
    lines_fail_at(reading->lines, 1, "--columns is for edge lists, and this file is %s",
                  format->name);
  if (reading->options->names && format->choice != HAS_ATTRIBUTES)
    lines_fail_at(reading->lines, 1,
                  "--names is for GML, GraphML, GEXF and Pajek, and this file is %s", format->name);
  if (reading->options->delimiter && format->read != read_edge_list)
    lines_fail_at(reading->lines, 1, "--delimiter is for edge lists, and this file is %s",
                  format->name);
  if (reading->id_name && format->choice == HAS_NO_CHOICE)
    lines_fail_at(reading->lines, 1, "%s gives its edges no ids; --ids row numbers them",
                  format->name);
  const char *weight = reading->options->weight;
  if (weight && format->choice == HAS_NO_CHOICE && format->read != read_node_lists &&
      strcmp(weight, "weight") != 0 && strcmp(weight, "value") != 0)
    lines_fail_at(reading->lines, 1,
                  "--weight picks a column or attribute, and %s has none to pick from; --weighted "
                  "uses its own weights",
                  format->name);
}

static void find_zones(Reading *reading) {
  const ReadOptions *options = reading->options;
  GraphFile *file = &reading->file;
  if (options->zones ? strcmp(options->zones, "none") == 0
                     : options->reads_as_0_2 || !reading->first_through_node)
    return;
  bool *is_listed = NEW(bool, names_count(&file->names));
  Words list = {0};
  if (options->zones)
    list =
        node_file_read(options->zones, namer_of(&file->names), false, listener_of(options), NULL);
  for (size_t i = 0; i < list.count; i++) is_listed[names_find(&file->names, list.at[i])] = true;
  for (Node node = 0; node < names_count(&file->names); node++)
    if (options->zones ? is_listed[node]
                       : names_name(&file->names, node) < reading->first_through_node)
      PUSH(file->zones, node);
  RELEASE(list);
  release(is_listed);
}

/* Ids share the nodes' table of labels, so that a stream needs only one. */
static void import_ids(Reading *reading) {
  GraphFile *file = &reading->file;
  for (size_t i = 0; i < file->listing.names.count; i++) {
    Name *id = &file->listing.names.at[i].id;
    *id = names_import(&file->names, &reading->id_labels, *id, true);
  }
  names_release(&reading->id_labels);
  if (reading->id_name && file->entries && !file->listing.names.count)
    lines_fail_at(reading->lines, 1, "no edge has a value for \"%.60s\"; --ids row numbers them",
                  reading->id_name);
}

GraphFile graph_file_read(const char *path, const ReadOptions *options) {
  const bool detect = !options->format || strcmp(options->format, "auto") == 0;
  const Format given = detect ? FORMAT_EDGES : format_named(options->format);
  Reading reading = reading_open(path, options);
  reading.format = given;
  lines_mark(reading.lines);
  if (detect) reading.format = detect_by_first_bytes(&reading);
  /* XML may be one endless line, so it is not sampled. */
  if (formats[reading.format].read != read_xml_graph)
    sample_take(&reading.sample, reading.lines, 0);
  if (detect && reading.format == FORMAT_EDGES) reading.format = detect_format(&reading);
  require_fitting_options(&reading);
  const bool in_doubt = detect && reading.format == FORMAT_EDGES && !options->columns &&
                        !options->weight && !options->delimiter && !reading.id_name;
  if (!in_doubt || !(try_metis(&reading) || try_adjacency_lists(&reading))) {
    lines_unmark(reading.lines);
    formats[reading.format].read(&reading);
  }
  note_what_is_ignored(&reading);
  reading.file.format = formats[reading.format].name;
  reading_hand_over(&reading);
  find_zones(&reading);
  import_ids(&reading);
  if (!options->defers_building)
    graph_file_build(&reading.file, communicator_self(options->threads));
  sample_release(&reading.sample);
  lines_close(reading.lines);
  return reading.file;
}
