#include <algorithm>
#include <numeric>

#include "engine/base/interner.hpp"
#include "engine/text/numbers.hpp"
#include "query/results/text_output.hpp"

namespace barq::query {
namespace {

class LineTally final : public RowWriter {
 public:
  LineTally(std::unique_ptr<LineWriter> writer, TalliedLines lines, const LineStyle& style)
      : writer_(std::move(writer)), kind_(lines), style_(style) {}

  void write(const Rule& rule, const engine::Value& row, std::string& note) override {
    writer_->write(rule, row, note);
  }

  void report(engine::ByteReader& in, Match& line, Results& /*results*/) override {
    writer_->read_line(in, line);
    least_distance_ = std::min(least_distance_, line.distance);
    // A line break between the quotes of a CSV field ends no line.
    if (kind_ == TalliedLines::csv) return count(line.node.text);
    append_line(text_.erase(), style_, line, kind_ == TalliedLines::printed);
    for (std::size_t start = 0, end = 0; start < text_.size(); start = end + 1) {
      end = text_.find('\n', start);
      count(std::string_view(text_).substr(start, end - start));
    }
  }

  void finish(Results& results) override {
    std::vector<std::uint32_t> order(counts_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](std::uint32_t number) { return counts_[number]; });
    Match line;
    line.distance = least_distance_;  // The hints look at the least distance of all that was reported.
    for (std::size_t at = 0; at < order.size() && !results.is_stopped(); ++at) {
      text::append_number(text_.erase(), counts_[order[at]]);
      line.node = {Value::Type::string, text_.append("\t").append(lines_[order[at]]), {}};
      results.report_line(line);
    }
  }

 private:
  void count(std::string_view line) {
    const auto [number, is_new] = lines_.insert(line);
    if (is_new) counts_.push_back(0);
    ++counts_[number];
  }

  std::unique_ptr<LineWriter> writer_;
  TalliedLines kind_;
  LineStyle style_;
  engine::Interner lines_;
  std::vector<std::uint64_t> counts_;  // The counts stand by the numbers of their lines.
  std::uint64_t least_distance_ = ~std::uint64_t{0};
  std::string text_;
};

}  // namespace

std::unique_ptr<RowWriter> make_tally(std::unique_ptr<LineWriter> writer, TalliedLines lines, const LineStyle& style) {
  return std::make_unique<LineTally>(std::move(writer), lines, style);
}

}  // namespace barq::query
