#include "engine/formats/json/stray_comments.hpp"

#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

constexpr std::size_t kLongestComment = std::size_t{1} << 20;

bool ends_in_string(std::string_view text) {
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') in_string = !in_string;
    if (text[at] == '\\') ++at;
  }
  return in_string;
}

bool looks_meant(std::string_view line, std::size_t closer) {
  const std::string_view after = text::trimmed(line.substr(closer + 2));
  const bool has_own_opener = line.substr(0, closer + 1).find("/*") != std::string_view::npos;
  return !has_own_opener && !ends_in_string(line.substr(0, closer)) &&
         (after.empty() || text::is_one_of(after[0], "{}[],:\"/"));
}

}  // namespace

StrayComments::Verdict StrayComments::judge(std::string_view rest, std::uint64_t offset, bool has_ended) {
  if (offset < searched_from_ || offset > searched_until_) {
    searched_from_ = offset;
    searched_until_ = offset;
    judged_end_ = 0;
  }
  const std::size_t closer = rest.find("*/", searched_until_ - offset);
  searched_until_ = offset + std::min(closer, rest.size() - 1);
  if (closer > kLongestComment)
    return has_ended || rest.size() > kLongestComment + 1 ? Verdict::stray : Verdict::undecided;
  if (judged_end_ != offset + closer) {
    const std::string_view in_reach = rest.substr(0, closer + kLongestComment);
    const std::size_t line_end = in_reach.find('\n', closer);
    if (line_end == std::string_view::npos && !has_ended && in_reach.size() == rest.size()) return Verdict::undecided;
    judge_end(rest, offset, closer, std::min(line_end, in_reach.size()));
  }
  return last_hidden_record_ > offset ? Verdict::stray : Verdict::comment;
}

void StrayComments::judge_end(std::string_view rest, std::uint64_t offset, std::size_t closer, std::size_t line_end) {
  judged_end_ = offset + closer;
  last_hidden_record_ = 0;
  const std::size_t last_line = rest.rfind('\n', closer) + 1;
  if (looks_meant(rest.substr(last_line, line_end - last_line), closer - last_line)) return;
  for (std::size_t end = line_end; end > 0 && last_hidden_record_ == 0;) {
    const std::size_t start = rest.rfind('\n', end - 1) + 1;
    if (checker_.accepts(rest.substr(start, end - start))) last_hidden_record_ = offset + start;
    end = start - 1;
  }
}

}  // namespace barq::engine
