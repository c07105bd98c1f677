// The extension module _grouppath_engine, which only grouppath/_engine.py calls.
//
// No destructor here touches a Python object. At exit, Python ends a daemon thread by unwinding its
// stack as it asks for the GIL, and so without the GIL.

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <chrono>
#include <exception>
#include <future>
#include <new>
#include <optional>
#include <stop_token>
#include <thread>
#include <utility>

#include "client/python/engine/deadline.h"
#include "client/python/engine/engine.h"

namespace grouppath::engine {
namespace {

// How long Ctrl-C may wait to be noticed.
constexpr std::chrono::milliseconds kSignalInterval(20);
// And how long at the start of a small fit. It is too short for a person to notice.
constexpr std::chrono::milliseconds kBriefFit(100);

// The exception, whose arguments are a gRPC status code and a message.
PyObject* error_type = nullptr;

PyObject* Raise(const absl::Status& status) {
  const absl::string_view text = status.message();
  PyObject* const arguments =
      Py_BuildValue("(iN)", status.raw_code(),
                    PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
  if (arguments != nullptr) PyErr_SetObject(error_type, arguments);
  Py_XDECREF(arguments);
  return nullptr;
}

// Converts an argument to an absl::string_view. The argument is bytes or a contiguous memoryview,
// which both keep their memory in place for as long as they live.
int AsView(PyObject* object, void* view) {
  if (!PyBytes_Check(object) && !PyMemoryView_Check(object)) {
    PyErr_SetString(PyExc_TypeError, "the engine takes bytes or a memoryview");
    return 0;
  }
  Py_buffer buffer;
  if (PyObject_GetBuffer(object, &buffer, PyBUF_SIMPLE) != 0) return 0;
  *static_cast<absl::string_view*>(view) = {static_cast<const char*>(buffer.buf),
                                            static_cast<std::size_t>(buffer.len)};
  PyBuffer_Release(&buffer);
  return 1;
}

PyObject* ToBytes(const std::string& text) {
  return PyBytes_FromStringAndSize(text.data(), std::ssize(text));
}

PyObject* ToList(std::vector<std::string> texts) {
  PyObject* const list = PyList_New(std::ssize(texts));
  for (Py_ssize_t k = 0; list != nullptr && k < std::ssize(texts); ++k) {
    PyObject* const item = ToBytes(std::exchange(texts[k], {}));
    if (item == nullptr) {
      Py_DECREF(list);
      return nullptr;
    }
    PyList_SetItem(list, k, item);
  }
  return list;
}

using Encoded = absl::StatusOr<std::vector<std::string>>;

Encoded FitOnThisThread(const FitCall& call, const std::stop_token& stop) {
  // If Fit throws, the future holds the exception until the GIL is back.
  std::packaged_task<Encoded()> task([&] { return Fit(call, stop); });
  PyThreadState* const state = PyEval_SaveThread();
  task();
  PyEval_RestoreThread(state);
  return task.get_future().get();
}

// The fit gets a thread of its own, while this one runs Python's signal handlers from time to time.
// If a handler raises, the fit is stopped and there is no result.
std::optional<Encoded> FitUnlessInterrupted(const FitCall& call) {
  std::packaged_task<Encoded(std::stop_token)> task(
      [&call](const std::stop_token& stop) { return Fit(call, stop); });
  auto result = task.get_future();
  std::jthread thread(std::move(task));
  bool interrupted = false;
  PyThreadState* state = PyEval_SaveThread();
  while (!interrupted && result.wait_for(kSignalInterval) != std::future_status::ready) {
    PyEval_RestoreThread(state);
    interrupted = PyErr_CheckSignals() != 0;
    state = PyEval_SaveThread();
  }
  thread.request_stop();
  thread.join();
  PyEval_RestoreThread(state);
  if (interrupted) return std::nullopt;
  return result.get();
}

// Only the main thread runs signal handlers. Handing a fit to another thread and back can take far
// longer than a small fit does, above all on a busy machine. So one that should be `brief` is tried
// here first, and is begun again if it is not.
std::optional<Encoded> FitFromThisThread(const FitCall& call, bool is_main, bool brief) {
  if (!is_main) return FitOnThisThread(call, {});
  if (brief) {
    const Deadline deadline(kBriefFit);
    Encoded result = FitOnThisThread(call, deadline.Token());
    if (!absl::IsCancelled(result.status())) return result;
  }
  return FitUnlessInterrupted(call);
}

PyObject* CallFit(PyObject* arguments) {
  FitCall call;
  PyObject* parts = nullptr;
  int is_main = 0;
  int brief = 0;
  if (PyArg_ParseTuple(arguments, "O!(O&O&O&)O&O&ipp", &PyTuple_Type, &parts, AsView, &call.entries,
                       AsView, &call.starts, AsView, &call.indices, AsView, &call.options, AsView,
                       &call.warm_start, &call.threads, &is_main, &brief) == 0) {
    return nullptr;
  }
  call.parts.resize(PyTuple_Size(parts));
  for (Py_ssize_t k = 0; k < std::ssize(call.parts); ++k) {
    if (AsView(PyTuple_GetItem(parts, k), &call.parts[k]) == 0) return nullptr;
  }
  std::optional<Encoded> result = FitFromThisThread(call, is_main != 0, brief != 0);
  if (!result) return nullptr;
  return result->ok() ? ToList(**std::move(result)) : Raise(result->status());
}

PyObject* CallOnnx(PyObject* arguments) {
  absl::string_view model;
  absl::string_view at;
  int as_floats = 0;
  if (PyArg_ParseTuple(arguments, "O&O&p", AsView, &model, AsView, &at, &as_floats) == 0)
    return nullptr;
  const absl::StatusOr<std::string> bytes = Onnx(model, at, as_floats != 0);
  return bytes.ok() ? ToBytes(*bytes) : Raise(bytes.status());
}

// No C++ exception may reach Python.
template <PyObject* (*kFunction)(PyObject*)>
PyObject* Guarded(PyObject* /*module*/, PyObject* arguments) {
  try {
    return kFunction(arguments);
  } catch (const std::bad_alloc&) {
    return Raise(absl::ResourceExhaustedError("the engine ran out of memory"));
  } catch (const std::exception& error) {
    return Raise(absl::InternalError(error.what()));
  }
}

PyMethodDef functions[] = {
    {"fit", Guarded<CallFit>, METH_VARARGS,
     "fit(parts, (entries, starts, indices), options, warm_start, threads, is_main, brief)"},
    {"onnx", Guarded<CallOnnx>, METH_VARARGS, "onnx(model, at, as_floats) -> bytes"},
    {}};

PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_grouppath_engine",
                          "The compiled part of grouppath. It is private to that package.", -1,
                          functions};

PyObject* CreateModule() {
  PyObject* const created = PyModule_Create(&definition);
  if (created == nullptr) return nullptr;
  error_type = PyErr_NewException("_grouppath_engine.Error", nullptr, nullptr);
  if (PyModule_AddObjectRef(created, "Error", error_type) == 0) return created;
  Py_DECREF(created);
  return nullptr;
}

}  // namespace
}  // namespace grouppath::engine

PyMODINIT_FUNC PyInit__grouppath_engine() { return grouppath::engine::CreateModule(); }
