// The one way in which the bindings release the GIL, and look for signals meanwhile.
//
// Before Python 3.14, a daemon thread that asks for the GIL while the interpreter shuts down is
// unwound by force. Through pybind11's own guards, that aborts the process.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <exception>
#include <functional>
#include <thread>

namespace kdvrh::bindings {

/// Makes a call of Python's C API. If Python ends the thread there, it sleeps until the process
/// exits, since the destructors further up would touch Python objects without the GIL.
template <class Call>
auto parked_at_exit(const Call& call) {
  try {
    return call();
  } catch (...) {  // C throws nothing else
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

/// Returns `work()`, run with the GIL by a thread of Python's that may have released it.
template <class Work>
auto with_gil(const Work& work) {
  struct Hold {
    PyGILState_STATE state = parked_at_exit(PyGILState_Ensure);
    ~Hold() { PyGILState_Release(state); }
  } const hold;
  return work();
}

/// The released GIL. Only the thread that released it may use this.
class ReleasedGil {
 public:
  ReleasedGil() = default;
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    parked_at_exit([&] { PyEval_RestoreThread(thread_); });
  }

  /// Whether a signal's handler has raised an exception. It is cheap, and once true it stays so.
  /// Whenever it takes the GIL to look, it also runs `meanwhile`, which may raise too.
  bool interrupted(const std::function<void()>& meanwhile = nullptr) {
    if (raised_ || Clock::now() < next_poll_) return raised_ != nullptr;
    with_gil([&] {
      try {
        if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
        if (meanwhile) meanwhile();
      } catch (const pybind11::error_already_set&) {
        raised_ = std::current_exception();
      }
    });
    next_poll_ = Clock::now() + kPollInterval;
    return raised_ != nullptr;
  }

  /// Throws that exception, for work that is abandoned by unwinding.
  void poll() {
    if (interrupted()) rethrow();
  }

  /// Throws that exception if one has been seen already.
  void rethrow() const {
    if (raised_) std::rethrow_exception(raised_);
  }

 private:
  using Clock = std::chrono::steady_clock;
  // Taking the GIL can mean waiting for it.
  static constexpr std::chrono::milliseconds kPollInterval{20};

  PyThreadState* thread_ = PyEval_SaveThread();
  Clock::time_point next_poll_ = Clock::now() + kPollInterval;
  std::exception_ptr raised_;
};

/// Returns `work(gil)`, run without the GIL, or raises what a signal's handler raised meanwhile.
template <class Work>
auto without_gil(const Work& work) {
  ReleasedGil gil;
  auto result = work(gil);
  gil.rethrow();
  return result;
}

/// Calls back into Python, with the GIL held. Python code may give it up and ask for it again.
inline pybind11::object call_back(const pybind11::function& function,
                                  const pybind11::tuple& arguments) {
  PyObject* result =
      parked_at_exit([&] { return PyObject_CallObject(function.ptr(), arguments.ptr()); });
  if (result == nullptr) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::object>(result);
}

}  // namespace kdvrh::bindings
