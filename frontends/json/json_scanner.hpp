#pragma once

#include "engine/simd/kernels.hpp"
#include "frontends/input/cutter.hpp"

namespace barq::front {

// Follows the nesting of JSON, 64 bytes at a time where nothing unusual is in them.
class JsonScanner : public Cutter {
 public:
  using Cutter::Cutter;

 private:
  Stop scan(std::uint64_t end) override;
  bool scan_block(const engine::NestingMasks& masks);
  void scan_bytes(std::uint64_t end);
  static Context after(Context context, char c);
  bool note(char c, std::uint64_t offset);

  Stop stop_;
};

}  // namespace barq::front
