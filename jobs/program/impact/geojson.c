/* The rows as a FeatureCollection of RFC 7946, one feature to a line. Jansson passes a null on, so
 * only the last value is checked. */
#include "jobs/program/impact/findings.h"

#include <jansson.h>

static json_t *position_of(const Position *position) {
  return json_pack("[ff]", position->x, position->y);
}

/* Returns the array, or null after freeing it. */
static json_t *appended(json_t *array, json_t *item) {
  if (json_array_append_new(array, item) == 0) return array;
  json_decref(array);
  return NULL;
}

/* An edge's reverse, or its parallel, mostly follows it. */
static bool repeats_last(const dyndist_impact_row *row, size_t index) {
  if (!index) return false;
  const dyndist_edge edge = row->edges[index], last = row->edges[index - 1];
  return MIN(edge.u, edge.v) == MIN(last.u, last.v) && MAX(edge.u, edge.v) == MAX(last.u, last.v);
}

static json_t *lines_of(const Findings *f, const dyndist_impact_row *row) {
  json_t *lines = json_array();
  for (size_t i = 0; lines && i < row->edge_count; i++) {
    const Position *from = coordinates_of(&f->coordinates, row->edges[i].u),
                   *to = coordinates_of(&f->coordinates, row->edges[i].v);
    if (from && to && !repeats_last(row, i))
      lines = appended(lines, json_pack("[oo]", position_of(from), position_of(to)));
  }
  return lines;
}

/* A GIS wants one kind of geometry in a layer. */
static json_t *geometry_of(const Findings *f, const dyndist_impact_row *row, bool has_multiple) {
  if (!f->scenarios && f->subject == DYNDIST_SUBJECT_NODE) {
    const Position *position = coordinates_of(&f->coordinates, row->from);
    return position ? json_pack("{ssso}", "type", "Point", "coordinates", position_of(position))
                    : json_null();
  }
  json_t *lines = lines_of(f, row), *geometry = lines ? json_null() : NULL;
  if (json_array_size(lines))
    geometry = json_pack("{sssO}", "type", has_multiple ? "MultiLineString" : "LineString",
                         "coordinates", has_multiple ? lines : json_array_get(lines, 0));
  json_decref(lines);
  return geometry;
}

static json_t *properties_of(const Findings *f, const dyndist_impact_row *row) {
  NameField fields[MOST_NAME_FIELDS];
  json_t *properties = json_pack("{sI}", "rank", (json_int_t)(row - f->study->rows) + 1);
  int failures = 0;
  for (size_t i = 0, count = findings_name_fields(f, row, fields); i < count; i++)
    failures |= json_object_set_new(properties, fields[i].key,
                                    fields[i].label ? json_string(fields[i].label)
                                    : fields[i].number == DYNDIST_NO_ID
                                        ? json_null()
                                        : json_integer((json_int_t)fields[i].number));
  failures |= json_object_set_new(properties, "extra_distance", json_real(row->extra_distance));
  failures |= json_object_set_new(properties, "longer_trips", json_real(row->longer_trips));
  failures |= json_object_set_new(properties, "lost_trips", json_real(row->lost_trips));
  if (!failures) return properties;
  json_decref(properties);
  return NULL;
}

static bool any_has_multiple_lines(const dyndist_impact_progress *study) {
  for (const dyndist_impact_row *row = study->rows; row < study->rows + study->closure_count; row++)
    for (size_t i = 1; i < row->edge_count; i++)
      if (!repeats_last(row, i)) return true;
  return false;
}

static void free_text(void *text) { free(*(char **)text); }

void findings_write_geojson(const Findings *f, Output *output) {
  const bool has_multiple = any_has_multiple_lines(f->study);
  char **text = allocate_resource(sizeof *text, free_text);
  output_truncate(output, 0);
  output_printf(output, "{\"type\":\"FeatureCollection\",\"features\":[");
  for (size_t i = 0; i < f->study->closure_count; i++) {
    const dyndist_impact_row *row = &f->study->rows[i];
    json_t *feature = json_pack("{sssoso}", "type", "Feature", "properties", properties_of(f, row),
                                "geometry", geometry_of(f, row, has_multiple));
    free(*text);
    *text = json_dumps(feature, JSON_COMPACT | JSON_REAL_PRECISION(FIGURE_DIGITS));
    json_decref(feature);
    if (!*text) fail(STATUS_RESOURCES, "%s: out of memory", output->path);
    output_printf(output, "%s\n%s", i ? "," : "", *text);
  }
  output_printf(output, "\n]}\n");
  release(text);
}
