/* The library's messages, through an mpi4py communicator. Its methods are compiled, so no signal's
 * handler runs between the halves of a collective. */
#include "handle.h"

static PyObject *memory_of(const void *data, size_t size) {
  return PyMemoryView_FromMemory((char *)data, (Py_ssize_t)size, PyBUF_WRITE);
}

/* The other ranks would wait for ever, so a failure ends the job, as MPI's own do. */
static void finish(const Handle *handle, PyObject *result, PyGILState_STATE state) {
  if (!result) {
    PyErr_Print();
    result = PyObject_CallMethod(handle->communicator, "Abort", "i", 1);
  }
  Py_XDECREF(result);
  PyGILState_Release(state);
}

static void all_to_all(void *context, const uint64_t *out, uint64_t *in) {
  const Handle *handle = context;
  const size_t size = handle->ranks * sizeof *out;
  const PyGILState_STATE state = PyGILState_Ensure();
  finish(handle,
         PyObject_CallMethod(handle->communicator, "Alltoall", "NN", memory_of(out, size),
                             memory_of(in, size)),
         state);
}

static void send_receive(void *context, const void *out, size_t out_size, uint32_t to, void *in,
                         size_t in_size, uint32_t from) {
  const Handle *handle = context;
  const PyGILState_STATE state = PyGILState_Ensure();
  finish(handle,
         PyObject_CallMethod(handle->communicator, "Sendrecv", "NiiNii", memory_of(out, out_size),
                             out_size ? (int)to : handle->no_rank, 0, memory_of(in, in_size),
                             in_size ? (int)from : handle->no_rank, 0),
         state);
}

static void broadcast(void *context, void *data, size_t size, uint32_t root) {
  const Handle *handle = context;
  const PyGILState_STATE state = PyGILState_Ensure();
  finish(handle,
         PyObject_CallMethod(handle->communicator, "Bcast", "NI", memory_of(data, size), root),
         state);
}

bool transport_of(Handle *handle, PyObject *place, dyndist_transport *transport) {
  *transport = (dyndist_transport){
      .size = sizeof *transport, .context = handle, all_to_all, send_receive, broadcast};
  PyObject *communicator;
  if (!PyArg_ParseTuple(place, "OIIKi", &communicator, &transport->rank, &transport->ranks,
                        &transport->machine, &handle->no_rank))
    return false;
  handle->communicator = Py_NewRef(communicator);
  handle->ranks = transport->ranks;
  return true;
}
