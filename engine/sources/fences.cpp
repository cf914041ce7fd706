#include "engine/sources/fences.hpp"

#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

constexpr std::size_t kLongestFence = 200;

bool may_become_fence(std::string_view start) {
  start = text::trimmed(start).substr(0, 3);
  return std::string_view("```").starts_with(start) || std::string_view("~~~").starts_with(start);
}

class FenceFilter : public Filter {
 public:
  FenceFilter(std::shared_ptr<ByteSource> inner, std::string info)
      : Filter(std::move(inner)), wanted_(info), fence_(std::move(info)) {}

 private:
  std::size_t convert(std::string_view& in, char* out, std::size_t capacity) override {
    std::size_t size = 0;
    while (!in.empty() && size < capacity && (!is_at_line_start_ || start_line(in))) {
      const std::size_t line_end = in.substr(0, capacity - size).find_first_of("\r\n");
      is_at_line_start_ = line_end != std::string_view::npos;
      const std::string_view part = in.substr(0, is_at_line_start_ ? line_end + 1 : capacity - size);
      part.copy(out + size, part.size());
      if (!keeps_line_) std::fill_n(out + size, std::min(line_end, part.size()), ' ');
      size += part.size();
      in.remove_prefix(part.size());
    }
    return size;
  }

  // Returns false if it must see more of the line.
  bool start_line(std::string_view in) {
    const std::string_view start = in.substr(0, kLongestFence);
    const std::size_t line_end = start.find_first_of("\r\n");
    if (line_end == std::string_view::npos && start.size() < kLongestFence && may_become_fence(start)) return false;
    const auto info = fence_info(text::trimmed(start.substr(0, line_end)));
    if (info) fence_ = fence_ ? std::nullopt : info;
    keeps_line_ = !info && fence_ == wanted_;
    return true;
  }

  // What can be left is a last fence without a line end, which would be blank.
  void check_end(std::string_view /*rest*/) override {}

  std::string wanted_;
  std::optional<std::string> fence_;
  bool is_at_line_start_ = true;
  bool keeps_line_ = true;
};

}  // namespace

std::optional<std::string> fence_info(std::string_view line) {
  if (!line.starts_with("```") && !line.starts_with("~~~")) return std::nullopt;
  line = text::trimmed(line.substr(std::min(line.find_first_not_of(line[0]), line.size())));
  if (line.find('`') != std::string_view::npos) return std::nullopt;
  std::string info(line.substr(0, line.find(' ')));
  for (char& c : info) c = text::to_lower(c);
  if (info.find("json") != std::string::npos) return "json";
  return info.find("xml") != std::string::npos || info == "svg" ? "xml" : info;
}

bool may_hold_document(std::string_view info) { return info.empty() || info == "json" || info == "xml"; }

std::shared_ptr<ByteSource> only_fenced(std::shared_ptr<ByteSource> source, std::string info) {
  return std::make_shared<FenceFilter>(std::move(source), std::move(info));
}

}  // namespace barq::engine
