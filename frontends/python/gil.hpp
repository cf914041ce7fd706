// Working without the GIL.
//
// Once the interpreter is exiting, it ends any other thread that asks for the GIL, by unwinding its stack. That would
// abort the process in the first destructor on the way. So such a thread sleeps instead, until the process is gone.
#pragma once

#include <pybind11/pybind11.h>
#include <unistd.h>

namespace barq::python {

template <class Take>
auto taking_gil(const Take& take) noexcept {
  try {
    return take();
  } catch (...) {
    for (;;) ::pause();
  }
}

class ReleasedGil {
 public:
  ReleasedGil() = default;
  ~ReleasedGil() {
    taking_gil([&] { PyEval_RestoreThread(state_); });
  }
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

// Lets a thread that has released the GIL run the handlers of signals, and throws what they raise.
inline void check_signals() {
  struct Gil {
    ~Gil() { PyGILState_Release(state); }
    PyGILState_STATE state = taking_gil(PyGILState_Ensure);
  } const gil;
  if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
}

}  // namespace barq::python
