#include "frontends/cli/tally.hpp"

#include <algorithm>

#include "engine/text/numbers.hpp"

namespace barq::output {

void LineTally::written() {
  for (std::string_view lines = buffer_; !lines.empty(); lines.remove_prefix(line_.size())) {
    line_.clear();
    do {
      line_ = lines.substr(0, lines.find('\n', line_.size()) + 1);
    } while (is_csv_ && std::ranges::count(line_, '"') % 2 == 1);
    const auto [entry, is_new] = counts_.try_emplace(line_);
    ++entry->second;
    if (is_new) in_order_.push_back(&*entry);
  }
  buffer_.clear();
}

void LineTally::write(Sink& sink) {
  std::ranges::stable_sort(in_order_, std::greater(), &Counts::value_type::second);
  for (const Counts::value_type* entry : in_order_) {
    text::append_number(sink.buffer(), entry->second);
    sink.buffer().append("\t").append(entry->first);
    sink.written();
  }
}

}  // namespace barq::output
