// --diff. Nothing has to be compared, since the changes are known: they only have to be widened to whole lines. Such a
// stretch is a *block*, and blocks with little between them share a hunk. A hunk's head has its size, so it is held
// until it ends; it and any line may be too large for memory.
#include <algorithm>
#include <deque>

#include "engine/base/function_ref.hpp"
#include "query/rewrite/destination.hpp"

namespace barq::query {
namespace {

constexpr std::size_t kContextLines = 3;

void for_each_chunk(const engine::Spool& spool, engine::FunctionRef<void(std::string_view)> use) {
  constexpr std::uint64_t kChunk = 1 << 16;
  std::string chunk;
  for (std::uint64_t at = 0; at < spool.size(); at += chunk.size()) {
    chunk.resize(std::min(kChunk, spool.size() - at));
    spool.read_at(at, chunk.data(), chunk.size());
    use(chunk);
  }
}

std::string_view first_line(std::string_view text) {
  return text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
}
std::string_view last_line(std::string_view text) {
  return text.substr(text.substr(0, text.size() - 1).rfind('\n') + 1);
}

// patch ends a name at a tab, and reads C's escapes between quotes.
std::string name_in_header(const std::string& name) {
  const auto is_special = [](char c) { return static_cast<unsigned char>(c) < ' ' || c == '"' || c == '\\'; };
  if (std::ranges::none_of(name, is_special)) return name.find(' ') == std::string::npos ? name : name + '\t';
  std::string quoted = "\"";
  for (const char c : name)
    quoted += is_special(c) ? std::string{'\\', static_cast<char>('0' + (c >> 6)),
                                          static_cast<char>('0' + (c >> 3 & 7)), static_cast<char>('0' + (c & 7))}
                            : std::string{c};
  return quoted + '"';
}

class Diff final : public engine::Destination {
 public:
  explicit Diff(Results& results) : results_(results) {}

  void keep(std::string_view bytes) override {
    while (is_in_block_ && !bytes.empty()) {
      if (old_.is_at_line_start && new_.is_at_line_start) {
        close_block();
        break;
      }
      const std::string_view part = first_line(bytes);
      old_.append(part);
      new_.append(part);
      bytes.remove_prefix(part.size());
    }
    keep_lines(bytes);
  }

  void drop(std::string_view bytes) override {
    open_block();
    old_.append(bytes);
  }

  void add(std::string_view bytes) override {
    open_block();
    new_.append(bytes);
  }

  void finish() override {
    if (is_in_block_) close_block();
    if (line_.size() > 0) end_kept_line();
    if (has_hunk_) close_hunk();
    if (hunks_.size() == 0) return;
    const std::string name = name_in_header(results_.file());
    results_.report_output("--- " + name + "\n+++ " + name + "\n");
    for_each_chunk(hunks_, [&](std::string_view chunk) { results_.report_output(chunk); });
  }

 private:
  // The lines of a block before the edit, or after it.
  struct Side {
    void append(std::string_view bytes) {
      text.append(bytes);
      if (!bytes.empty()) is_at_line_start = bytes.ends_with('\n');
    }

    engine::Spool text;
    bool is_at_line_start = true;
  };

  void keep_lines(std::string_view bytes) {
    while (!bytes.empty()) {
      if (!has_hunk_) pass_distant_lines(bytes);
      const std::string_view part = first_line(bytes);
      line_.append(part);
      if (part.ends_with('\n')) end_kept_line();
      bytes.remove_prefix(part.size());
    }
  }

  // Takes off the lines that are too far from the end of the bytes to become context.
  void pass_distant_lines(std::string_view& bytes) {
    std::size_t start = bytes.size();
    for (std::size_t breaks = 0; breaks <= kContextLines; ++breaks) {
      start = bytes.substr(0, start).rfind('\n');
      if (start == std::string_view::npos) return;
    }
    passed_lines_ += context_.size() + static_cast<std::uint64_t>(std::ranges::count(bytes.substr(0, start + 1), '\n'));
    context_.clear();
    line_.clear();
    bytes.remove_prefix(start + 1);
  }

  void end_kept_line() {
    context_.push_back(std::exchange(line_, {}));
    if (has_hunk_ && context_.size() > 2 * kContextLines) close_hunk();
    for (; !has_hunk_ && context_.size() > kContextLines; ++passed_lines_) context_.pop_front();
  }

  void open_block() {
    if (std::exchange(is_in_block_, true)) return;
    for_each_chunk(line_, [&](std::string_view chunk) {
      old_.append(chunk);
      new_.append(chunk);
    });
    line_.clear();
  }

  // A block may start or end with lines that are the same, as when a line is added at the end of another.
  void close_block() {
    constexpr std::uint64_t kMostCompared = 1 << 20;
    is_in_block_ = false;
    const Side before = std::exchange(old_, {});
    const Side after = std::exchange(new_, {});
    if (before.text.size() + after.text.size() > kMostCompared) return add_lines(before.text, after.text);
    std::string texts[2];
    for_each_chunk(before.text, [&](std::string_view chunk) { texts[0] += chunk; });
    for_each_chunk(after.text, [&](std::string_view chunk) { texts[1] += chunk; });
    std::string_view rests[2] = {texts[0], texts[1]};
    while (!rests[0].empty() && !rests[1].empty() && first_line(rests[0]) == first_line(rests[1])) {
      keep_lines(first_line(rests[0]));
      for (std::string_view& rest : rests) rest.remove_prefix(first_line(rest).size());
    }
    const std::string_view with_end = rests[0];
    while (!rests[0].empty() && !rests[1].empty() && last_line(rests[0]) == last_line(rests[1])) {
      for (std::string_view& rest : rests) rest.remove_suffix(last_line(rest).size());
    }
    engine::Spool lines[2];
    for (std::size_t side = 0; side < 2; ++side) lines[side].append(rests[side]);
    if (rests[0] != rests[1]) add_lines(lines[0], lines[1]);
    keep_lines(with_end.substr(rests[0].size()));
  }

  void add_lines(const engine::Spool& before, const engine::Spool& after) {
    has_hunk_ = true;
    if (!context_.empty()) add_context(context_.size());
    old_lines_ += add_signed(hunk_, '-', before);
    new_lines_ += add_signed(added_, '+', after);
  }

  void add_context(std::size_t lines) {
    for_each_chunk(added_, [&](std::string_view chunk) { hunk_.append(chunk); });
    added_.clear();
    for (; lines > 0; --lines, context_.pop_front()) {
      old_lines_ += add_signed(hunk_, ' ', context_.front());
      ++new_lines_;
    }
  }

  // Gives the number of lines.
  static std::uint64_t add_signed(engine::Spool& out, char sign, const engine::Spool& text) {
    std::uint64_t lines = 0;
    bool is_at_line_start = true;
    for_each_chunk(text, [&](std::string_view chunk) {
      for (std::string_view part; !chunk.empty(); chunk.remove_prefix(part.size())) {
        part = first_line(chunk);
        if (is_at_line_start) out.append({&sign, 1});
        lines += is_at_line_start ? 1 : 0;
        out.append(part);
        is_at_line_start = part.ends_with('\n');
      }
    });
    if (!is_at_line_start) out.append("\n\\ No newline at end of file\n");
    return lines;
  }

  void close_hunk() {
    add_context(std::min(context_.size(), kContextLines));
    const auto range = [](std::uint64_t before, std::uint64_t lines) {
      return std::to_string(before + (lines > 0 ? 1 : 0)) + "," + std::to_string(lines);
    };
    hunks_.append("@@ -" + range(passed_lines_, old_lines_) + " +" + range(passed_lines_ + added_lines_, new_lines_) +
                  " @@\n");
    for_each_chunk(hunk_, [&](std::string_view chunk) { hunks_.append(chunk); });
    passed_lines_ += old_lines_;
    added_lines_ += std::exchange(new_lines_, 0) - std::exchange(old_lines_, 0);
    hunk_.clear();
    has_hunk_ = false;
  }

  Results& results_;
  engine::Spool hunks_;             // The hunks wait for the end, since a file with an error would not change.
  std::uint64_t passed_lines_ = 0;  // The number of old lines before the hunk or the context.
  std::uint64_t added_lines_ = 0;   // The number of lines that all earlier hunks add, modulo 2^64.

  bool has_hunk_ = false;
  engine::Spool hunk_;
  engine::Spool added_;  // The new lines of the latest blocks in a row, which come after all their old ones.
  std::uint64_t old_lines_ = 0;
  std::uint64_t new_lines_ = 0;

  std::deque<engine::Spool> context_;  // The latest whole lines that were kept.
  engine::Spool line_;                 // The start of the line after those.

  bool is_in_block_ = false;
  Side old_;
  Side new_;
};

}  // namespace

std::unique_ptr<engine::Destination> make_diff(Results& results) { return std::make_unique<Diff>(results); }

}  // namespace barq::query
