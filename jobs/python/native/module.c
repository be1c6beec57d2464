/* The module, its one type, and the methods that describe an oracle or end its use. */
#include "handle.h"

static PyObject *describe(Handle *handle, PyObject *unused) {
  (void)unused;
  if (!handle_enter(handle)) return NULL;
  const dyndist_oracle *o = handle->oracle;
  return handle_leave(handle, Py_BuildValue("KKNN", dyndist_node_count(o), dyndist_edge_count(o),
                                            PyBool_FromLong(dyndist_is_directed(o)),
                                            PyBool_FromLong(dyndist_is_weighted(o))));
}

static PyObject *list_nodes(Handle *handle, PyObject *unused) {
  (void)unused;
  if (!handle_enter(handle)) return NULL;
  dyndist_node *nodes;
  PyObject *array = array_create(dyndist_node_count(handle->oracle), "uint64", &nodes);
  if (!array) return handle_leave(handle, NULL);
  Call call;
  call_begin(&call, Py_None);
  call.status = dyndist_list_nodes(handle->oracle, nodes, &call.error);
  if (!call_end(&call)) Py_CLEAR(array);
  return handle_leave(handle, array);
}

static PyObject *name_of(const dyndist_oracle *oracle, dyndist_node code) {
  const char *label = dyndist_node_label(oracle, code);
  return label ? PyUnicode_FromString(label) : PyLong_FromUnsignedLongLong(code);
}

static PyObject *names(Handle *handle, PyObject *argument) {
  Array codes;
  if (!array_or_none(argument, &codes)) return NULL;
  PyObject *list = NULL;
  if (handle_enter(handle)) {
    list = PyList_New((Py_ssize_t)codes.count);
    for (size_t i = 0; list && i < codes.count; i++) {
      PyObject *name = name_of(handle->oracle, ((const dyndist_node *)codes.view.buf)[i]);
      PyList_SET_ITEM(list, (Py_ssize_t)i, name);
      if (!name) Py_CLEAR(list);
    }
    handle_leave(handle, list);
  }
  arrays_release(&codes, 1);
  return list;
}

static PyObject *code_named(Handle *handle, PyObject *arguments) {
  const char *name;
  if (!PyArg_ParseTuple(arguments, "s", &name) || !handle_enter(handle)) return NULL;
  dyndist_node code = 0;
  Call call;
  call_begin(&call, Py_None);
  call.status = dyndist_node_named(handle->oracle, name, &code, &call.error);
  return handle_leave(handle, call_end(&call) ? PyLong_FromUnsignedLongLong(code) : NULL);
}

static PyObject *has_node(Handle *handle, PyObject *arguments) {
  dyndist_node node;
  if (!PyArg_ParseTuple(arguments, "K", &node) || !handle_enter(handle)) return NULL;
  return handle_leave(handle, PyBool_FromLong(dyndist_has_node(handle->oracle, node)));
}

static PyObject *is_open(Handle *handle, PyObject *arguments) {
  dyndist_node u, v;
  if (!PyArg_ParseTuple(arguments, "KK", &u, &v) || !handle_enter(handle)) return NULL;
  bool answer = false;
  Call call;
  call_begin(&call, Py_None);
  call.status = dyndist_is_open(handle->oracle, u, v, &answer, &call.error);
  return handle_leave(handle, call_end(&call) ? PyBool_FromLong(answer) : NULL);
}

static PyObject *is_id_open(Handle *handle, PyObject *arguments) {
  dyndist_id id;
  if (!PyArg_ParseTuple(arguments, "K", &id) || !handle_enter(handle)) return NULL;
  return handle_leave(handle, dyndist_has_id(handle->oracle, id)
                                  ? PyBool_FromLong(dyndist_is_id_open(handle->oracle, id))
                                  : Py_NewRef(Py_None));
}

/* It takes a closed handle too, whose other ranks have all closed theirs. */
static PyObject *with_oracle(Handle *handle, void (*action)(dyndist_oracle *oracle)) {
  if (!handle_lock(handle)) return NULL;
  dyndist_oracle *oracle = handle->oracle;
  if (action == dyndist_destroy) handle->oracle = NULL;
  PyThreadState *thread = PyEval_SaveThread();
  action(oracle);
  PyEval_RestoreThread(thread);
  return handle_leave(handle, Py_NewRef(Py_None));
}

static PyObject *serve(Handle *handle, PyObject *unused) {
  return (void)unused, with_oracle(handle, dyndist_serve);
}
static PyObject *pause_ranks(Handle *handle, PyObject *unused) {
  return (void)unused, with_oracle(handle, dyndist_pause);
}
static PyObject *close_oracle(Handle *handle, PyObject *unused) {
  return (void)unused, with_oracle(handle, dyndist_destroy);
}

static PyObject *allocate(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
  Handle *handle = (Handle *)PyType_GenericNew(type, arguments, keywords);
  if (!handle || (handle->lock = PyThread_allocate_lock())) return (PyObject *)handle;
  Py_DECREF(handle);
  return PyErr_NoMemory();
}

/* One that is still locked was in mid-call when this process was forked, and is left as it is. */
static void deallocate(PyObject *self) {
  Handle *handle = (Handle *)self;
  if (handle->lock && PyThread_acquire_lock(handle->lock, NOWAIT_LOCK)) {
    dyndist_destroy(handle->oracle);
    PyThread_release_lock(handle->lock);
    PyThread_free_lock(handle->lock);
  }
  Py_XDECREF(handle->notes);
  Py_XDECREF(handle->communicator);
  Py_TYPE(self)->tp_free(self);
}

#define METHOD(name, function, flags)                                                              \
  { name, (PyCFunction)(void (*)(void))(function), flags, NULL }

static PyMethodDef methods[] = {METHOD("distance", handle_distance, METH_FASTCALL),
                                METHOD("path", handle_path, METH_FASTCALL),
                                METHOD("update", handle_update, METH_FASTCALL),
                                METHOD("apply", handle_apply, METH_VARARGS),
                                METHOD("matrix", handle_matrix, METH_VARARGS),
                                METHOD("curve", handle_curve, METH_VARARGS),
                                METHOD("impact", handle_impact, METH_VARARGS),
                                METHOD("describe", describe, METH_NOARGS),
                                METHOD("list_nodes", list_nodes, METH_NOARGS),
                                METHOD("names", names, METH_O),
                                METHOD("code_named", code_named, METH_VARARGS),
                                METHOD("has_node", has_node, METH_VARARGS),
                                METHOD("is_open", is_open, METH_VARARGS),
                                METHOD("is_id_open", is_id_open, METH_VARARGS),
                                METHOD("serve", serve, METH_NOARGS),
                                METHOD("pause", pause_ranks, METH_NOARGS),
                                METHOD("close", close_oracle, METH_NOARGS),
                                {0}};

static PyTypeObject handle_type = {PyVarObject_HEAD_INIT(NULL, 0).tp_name =
                                       "dyndist._native.Handle",
                                   .tp_basicsize = sizeof(Handle),
                                   .tp_flags = Py_TPFLAGS_DEFAULT,
                                   .tp_new = allocate,
                                   .tp_init = handle_init,
                                   .tp_dealloc = deallocate,
                                   .tp_methods = methods};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "dyndist._native", .m_size = -1};

/* NOLINTNEXTLINE(bugprone-reserved-identifier): Python looks for this name */
PyMODINIT_FUNC PyInit__native(void) {
  handle_watch_forks();
  PyObject *module = PyModule_Create(&definition);
  if (module && (PyModule_AddType(module, &handle_type) < 0 ||
                 PyModule_AddStringConstant(module, "version", dyndist_version()) < 0))
    Py_CLEAR(module);
  return module;
}
