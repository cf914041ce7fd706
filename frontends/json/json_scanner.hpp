#pragma once

#include "engine/simd/kernels.hpp"
#include "frontends/input/cutter.hpp"

namespace barq::front {

// Follows the nesting of JSON, 64 bytes at a time where nothing unusual is in them.
class JsonScanner : public Cutter {
 public:
  using Cutter::Cutter;

 protected:
  // How long the block comment that is being scanned has become, or 0.
  std::uint64_t open_comment_size() const { return context_ >= Context::block_comment ? scanned_ - comment_start_ : 0; }

 private:
  Stop scan(std::uint64_t end) override;
  bool scan_block(const engine::NestingMasks& masks);
  void scan_bytes(std::uint64_t end);
  static Context after(Context context, char c);
  bool note(char c, std::uint64_t offset);

  Stop stop_;
  std::uint64_t comment_start_ = 0;
};

}  // namespace barq::front
