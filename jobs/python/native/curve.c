/* Handle.curve(): one series, from its beginning to its end. */
#include "handle.h"

#include <dyndist_summary.h>

/* Returns the list, or null after dropping it. It takes over the item. */
static PyObject *appended(PyObject *list, PyObject *item) {
  if (!item || PyList_Append(list, item) < 0) Py_CLEAR(list);
  Py_XDECREF(item);
  return list;
}

/* In the order of the program's columns. */
static PyObject *list_rows(const dyndist_oracle *oracle, uint64_t steps) {
  const double units = units_per_one(oracle);
  PyObject *rows = PyList_New(0);
  for (uint64_t step = 0; rows && step <= steps; step++) {
    const dyndist_summary *r = dyndist_curve_row(oracle, step);
    const double scale = r->reachable_pairs ? units : (double)NAN;
    rows = appended(rows,
                    Py_BuildValue("KKdKKKKKdddddK", step, r->updates, r->removed_share, r->nodes,
                                  r->edges, r->components, r->largest_component, r->reachable_pairs,
                                  r->mean_distance / scale, r->mean_distance_error / scale,
                                  r->efficiency * units, r->efficiency_error * units,
                                  (double)r->diameter_at_least / units, r->removed_nodes));
  }
  return rows;
}

static PyObject *list_bins(const dyndist_oracle *oracle, uint64_t steps) {
  const double units = units_per_one(oracle);
  PyObject *bins = PyList_New(0);
  for (uint64_t step = 0; step <= steps; step++) {
    const dyndist_summary *row = dyndist_curve_row(oracle, step);
    for (const dyndist_bin *bin = row->bins; bins && bin < row->bins + row->bin_count; bin++)
      bins = appended(bins, Py_BuildValue("KdK", step, (double)bin->distance / units, bin->pairs));
  }
  return bins;
}

static PyObject *list_order(const dyndist_oracle *oracle) {
  size_t count;
  const dyndist_op *ops = dyndist_curve_order(oracle, &count);
  dyndist_edge *ends;
  PyObject *order = array_create(2 * count, "uint64", &ends);
  for (size_t i = 0; order && i < count; i++) ends[i] = (dyndist_edge){ops[i].u, ops[i].v};
  return order;
}

static void give_updates(dyndist_oracle *oracle, Operations *updates, Call *call) {
  dyndist_results results;
  operations_fill(updates, 0, updates->count);
  call->status = dyndist_curve_apply(oracle, updates->ops, updates->weights, updates->count,
                                     &results, &call->error);
  if (call->status == DYNDIST_INVALID) call->refused = results.done;
}

static PyObject *run(Handle *handle, const dyndist_curve_options *options, Operations *updates,
                     PyObject *listener) {
  if (!handle_enter(handle)) return NULL;
  dyndist_oracle *oracle = handle->oracle;
  const dyndist_curve_progress *progress = &(dyndist_curve_progress){0};
  Call call;
  call_begin(&call, listener);
  operations_weigh(updates, oracle, &call);
  if (!call.status) call.status = dyndist_curve_begin(oracle, options, &call.error);
  if (!call.status && updates->count) give_updates(oracle, updates, &call);
  while (!call.status && !progress->is_finished && call_poll(&call, progress->share_done))
    call.status =
        dyndist_curve_advance(oracle, handle_round_seconds(handle), &progress, &call.error);
  PyObject *rows = call_end(&call) ? list_rows(oracle, options->steps) : NULL,
           *bins = rows ? list_bins(oracle, options->steps) : NULL,
           *order = bins ? list_order(oracle) : NULL,
           *result = order ? Py_BuildValue("OOOd", rows, bins, order, progress->robustness) : NULL;
  Py_XDECREF(rows);
  Py_XDECREF(bins);
  Py_XDECREF(order);
  return handle_leave(handle, result);
}

PyObject *handle_curve(Handle *handle, PyObject *arguments) {
  dyndist_curve_options o = DYNDIST_CURVE_OPTIONS_INIT;
  int attack, removes_edges, with_histograms, with_order;
  Array columns[OP_COLUMNS];
  PyObject *listener;
  if (!PyArg_ParseTuple(arguments, "ipdKdKpp(O&O&O&O&)O", &attack, &removes_edges, &o.until,
                        &o.steps, &o.relative_error, &o.seed_offset, &with_histograms, &with_order,
                        array_or_none, &columns[0], array_or_none, &columns[1], array_or_none,
                        &columns[2], array_or_none, &columns[3], &listener))
    return NULL;
  o.attack = (dyndist_attack)attack;
  o.removes_edges = removes_edges;
  o.with_histograms = with_histograms;
  o.with_order = with_order;
  Operations updates;
  PyObject *result =
      operations_begin(&updates, columns, SIZE_MAX) ? run(handle, &o, &updates, listener) : NULL;
  operations_end(&updates);
  arrays_release(columns, OP_COLUMNS);
  return result;
}
