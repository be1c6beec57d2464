#include "engine/io/graph_file.h"

#include "engine/io/formats/detect.h"
#include "engine/io/formats/formats.h"
#include "engine/io/formats/node_lists.h"
#include "engine/io/formats/readers.h"

static void note_what_is_ignored(const Reading *reading) {
  if (reading->has_weights && reading->has_directions)
    reading_note(reading, "weights and directions are ignored");
  else if (reading->has_weights || reading->has_directions)
    reading_note(reading, "%s are ignored", reading->has_weights ? "weights" : "directions");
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
}

GraphFile graph_file_read(const char *path, const ReadOptions *options) {
  const bool detect = !options->format || strcmp(options->format, "auto") == 0;
  Reading reading = {.options = options,
                     .format = detect ? FORMAT_EDGES : format_named(options->format)};
  reading.lines = lines_open(path);
  lines_mark(reading.lines);
  if (detect) reading.format = detect_by_first_bytes(&reading);
  /* XML may be one endless line, so it is not sampled. */
  if (formats[reading.format].read != read_xml_graph)
    sample_take(&reading.sample, reading.lines, 0);
  if (detect && reading.format == FORMAT_EDGES) reading.format = detect_format(&reading);
  require_fitting_options(&reading);
  const bool in_doubt = detect && reading.format == FORMAT_EDGES && !options->columns;
  if (!in_doubt || !(try_metis(&reading) || try_adjacency_lists(&reading))) {
    lines_unmark(reading.lines);
    formats[reading.format].read(&reading);
  }
  note_what_is_ignored(&reading);
  reading.file.format = formats[reading.format].name;
  reading_build_graph(&reading);
  sample_release(&reading.sample);
  lines_close(reading.lines);
  return reading.file;
}
