/* Handle.impact(): one study, from its beginning to its end. */
#include "handle.h"

#include <dyndist_impact.h>

enum {
  CLOSURES,
  SUBJECTS,
  US,
  VS,
  WEIGHTS, /* the changes */
  ORIGINS,
  DESTINATIONS,
  TRIPS,
  FROM,
  FROM_TRIPS,
  TO,
  ARRAYS
};

static uint64_t word_at(const Array *arrays, size_t column, size_t index) {
  return ((const uint64_t *)arrays[column].view.buf)[index];
}

static double real_at(const Array *arrays, size_t column, size_t index) {
  return ((const double *)arrays[column].view.buf)[index];
}

/* The columns from `first` to `last` must be all there, or none. */
static bool is_table(const Array *arrays, size_t first, size_t last) {
  for (size_t i = first; i <= last; i++)
    if (!arrays[i].view.buf != !arrays[first].view.buf)
      return RAISE(PyExc_TypeError, "a column is None");
  return arrays_match(arrays + first, last - first + 1);
}

/* The options' own arrays are for the caller to free. */
static bool fill_options(dyndist_impact_options *o, const Array *a) {
  if (!is_table(a, CLOSURES, WEIGHTS) || !is_table(a, ORIGINS, TRIPS) || !arrays_match(a + FROM, 2))
    return false;
  dyndist_change *changes =
      a[US].view.buf ? PyMem_RawCalloc(o->change_count = a[US].count, sizeof *changes) : NULL;
  dyndist_trip *trips =
      a[TRIPS].view.buf ? PyMem_RawCalloc(o->trip_count = a[TRIPS].count, sizeof *trips) : NULL;
  o->changes = changes;
  o->trips = trips;
  if ((a[US].view.buf && !changes) || (a[TRIPS].view.buf && !trips)) return PyErr_NoMemory();
  for (size_t i = 0; changes && i < o->change_count; i++)
    changes[i] = (dyndist_change){word_at(a, CLOSURES, i), (dyndist_subject)word_at(a, SUBJECTS, i),
                                  word_at(a, US, i), word_at(a, VS, i), real_at(a, WEIGHTS, i)};
  for (size_t i = 0; trips && i < o->trip_count; i++)
    trips[i] =
        (dyndist_trip){word_at(a, ORIGINS, i), word_at(a, DESTINATIONS, i), real_at(a, TRIPS, i)};
  o->from = a[FROM].view.buf;
  o->from_count = a[FROM].count;
  o->from_trips = a[FROM_TRIPS].view.buf;
  o->to = a[TO].view.buf;
  o->to_count = a[TO].count;
  return true;
}

/* They are valid while the tuple lives. */
static bool fill_names(dyndist_impact_options *o, PyObject *names, uint64_t node_count) {
  if (!PyTuple_GET_SIZE(names)) return true;
  if ((uint64_t)PyTuple_GET_SIZE(names) < node_count)
    return RAISE(PyExc_ValueError, "some nodes have no name");
  const char **texts = PyMem_RawCalloc(node_count, sizeof *texts);
  o->node_names = texts;
  for (size_t i = 0; texts && i < node_count; i++)
    if (!(texts[i] = PyUnicode_AsUTF8(PyTuple_GET_ITEM(names, (Py_ssize_t)i)))) return false;
  return texts || PyErr_NoMemory();
}

/* Four words and three figures for each row, and then the totals. */
static PyObject *findings_of(const dyndist_impact_progress *study) {
  uint64_t *words;
  double *reals;
  PyObject *titles = array_create(4 * study->closure_count, "uint64", &words),
           *figures = titles ? array_create(3 * study->closure_count, "float64", &reals) : NULL;
  if (!figures) return Py_XDECREF(titles), NULL;
  for (size_t i = 0; i < study->closure_count; i++) {
    const dyndist_impact_row *r = &study->rows[i];
    memcpy(words + 4 * i, (uint64_t[]){r->closure, r->id, r->from, r->to}, 4 * sizeof *words);
    memcpy(reals + 3 * i, (double[]){r->extra_distance, r->longer_trips, r->lost_trips},
           3 * sizeof *reals);
  }
  return Py_BuildValue("NN{sdsdsdsd}", titles, figures, "trips", study->trips, "distance",
                       study->distance, "trips_within_zones", study->trips_within_zones,
                       "trips_without_path", study->trips_without_path);
}

static PyObject *run(Handle *handle, const dyndist_impact_options *options, PyObject *listener) {
  const dyndist_impact_progress *study = &(dyndist_impact_progress){.tree_count = 1};
  Call call;
  call_begin(&call, listener);
  call.status = dyndist_impact_begin(handle->oracle, options, &call.refused, &call.error);
  while (!call.status && !study->is_finished &&
         call_poll(&call, (double)study->trees_done / (double)study->tree_count))
    call.status =
        dyndist_impact_advance(handle->oracle, handle_round_seconds(handle), &study, &call.error);
  return call_end(&call) ? findings_of(study) : NULL;
}

PyObject *handle_impact(Handle *handle, PyObject *arguments) {
  dyndist_impact_options o = DYNDIST_IMPACT_OPTIONS_INIT;
  Array a[ARRAYS];
  int subject, nearest;
  const char *path;
  PyObject *names, *listener, *result = NULL;
  if (!PyArg_ParseTuple(arguments, "i(O&O&O&O&O&)(O&O&O&)yO!(O&O&O&)pO", &subject, array_or_none,
                        &a[CLOSURES], array_or_none, &a[SUBJECTS], array_or_none, &a[US],
                        array_or_none, &a[VS], array_or_none, &a[WEIGHTS], array_or_none,
                        &a[ORIGINS], array_or_none, &a[DESTINATIONS], array_or_none, &a[TRIPS],
                        &path, &PyTuple_Type, &names, array_or_none, &a[FROM], array_or_none,
                        &a[FROM_TRIPS], array_or_none, &a[TO], &nearest, &listener))
    return NULL;
  o.close = (dyndist_subject)subject;
  o.trips_path = *path ? path : NULL;
  o.nearest = nearest;
  if (fill_options(&o, a) && handle_enter(handle))
    result = handle_leave(handle, fill_names(&o, names, dyndist_node_count(handle->oracle))
                                      ? run(handle, &o, listener)
                                      : NULL);
  PyMem_RawFree((void *)o.changes);
  PyMem_RawFree((void *)o.trips);
  PyMem_RawFree((void *)o.node_names);
  arrays_release(a, ARRAYS);
  return result;
}
