// --tally: how often each line of output occurs.
#pragma once

#include <unordered_map>
#include <vector>

#include "frontends/cli/sink.hpp"

namespace barq::output {

class LineTally {
 public:
  // In CSV, a line break between quotes ends no line.
  explicit LineTally(bool is_csv) : is_csv_(is_csv) {}

  // Append whole lines to this, then call `written`.
  std::string& buffer() { return buffer_; }
  void written();
  // The most frequent first, and else in the order of their first appearance.
  void write(Sink& sink);

 private:
  using Counts = std::unordered_map<std::string, std::uint64_t>;

  bool is_csv_;
  Counts counts_;
  std::vector<const Counts::value_type*> in_order_;
  std::string buffer_;
  std::string line_;
};

}  // namespace barq::output
