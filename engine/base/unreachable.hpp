#pragma once

#include <cassert>

namespace barq::engine {

// Follows a switch that returns in every case. With a `default` in its place, the compiler could not tell of a case
// that is missing.
[[noreturn]] inline void unreachable() {
  assert(false && "an enumerator is out of range");
  __builtin_unreachable();
}

}  // namespace barq::engine
