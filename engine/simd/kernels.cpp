#include "engine/simd/kernels.hpp"

#include <array>
#include <cstdlib>
#include <cstring>

namespace barq::engine {

const Kernels* const* supported_kernels() {
  static const auto supported = [] {
    std::array<const Kernels*, 5> list{&kPortableKernels};
#if defined(__x86_64__)
    list[1] = &kSse2Kernels;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
        __builtin_cpu_supports("popcnt")) {
      list[2] = &kAvx2Kernels;
      if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi2")) list[3] = &kAvx512Kernels;
    }
#endif
    return list;
  }();
  return supported.data();
}

const Kernels& kernels() {
  static const Kernels* const chosen = [] {
    const char* wanted = std::getenv("BARQ_SIMD");
    const auto* level = supported_kernels();
    while (level[1] != nullptr && (wanted == nullptr || std::strcmp(wanted, level[0]->name) != 0)) ++level;
    return *level;
  }();
  return *chosen;
}

}  // namespace barq::engine
