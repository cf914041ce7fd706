#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "engine/simd/kernels.hpp"

int main(int count, char** words) {
  // The library falls back on other kernels in silence, and a test of those would pass under the wrong name.
  const char* const wanted = std::getenv("BARQ_SIMD");
  if (wanted != nullptr && std::strcmp(wanted, barq::engine::kernels().name) != 0) {
    constexpr int kSkipped = 77;  // tests/CMakeLists.txt tells ctest what this status means.
    std::printf("skipped: this processor cannot run the kernels for %s\n", wanted);
    return kSkipped;
  }
  return doctest::Context(count, words).run();
}
