#pragma once

#include "engine/formats/cutter.hpp"
#include "engine/formats/format.hpp"
#include "engine/formats/json/stray_comments.hpp"
#include "engine/simd/kernels.hpp"

namespace barq::engine {

// Follows the nesting of JSON. For each 64 bytes, a vector pass gives one bit mask for the quotes, one for the
// brackets, and so on. The running parity of the unescaped quotes is the mask of all that lies in strings, and the
// brackets and commas outside it are all that needs a look. A block with anything unusual in it goes through a state
// machine, byte by byte.
class JsonScanner : public Cutter {
 public:
  using Cutter::Cutter;

 protected:
  const bool is_json5_ = prototype_.format == &json5_format();

 private:
  Stop scan(std::uint64_t end) override;
  std::uint64_t skim(std::uint64_t end);
  bool scan_block(const NestingMasks& masks);
  void scan_bytes(std::uint64_t end);
  Context after(Context context, char c) const;
  bool may_pass_line_in_comment();
  bool note(char c, std::uint64_t offset);

  Stop stop_;
  StrayComments stray_comments_;
};

}  // namespace barq::engine
