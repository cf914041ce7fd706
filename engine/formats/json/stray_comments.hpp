// Telling a `/*` that strayed into line-oriented input from a comment of several lines.
//
// Taken as a comment, a stray one hides every record up to the next `*/`, which may be no more than "*/*" in a header
// that was logged. So a comment that goes on past its line is believed only if it ends within 1 MiB, and either hides
// no record or has an end that looks meant: not inside a string or another comment, and not followed by other text.
#pragma once

#include "engine/formats/json/json_reader.hpp"

namespace barq::engine {

class StrayComments {
 public:
  enum class Verdict : std::uint8_t { comment, stray, undecided };

  // `rest` is padded, and is all that has been read from the first line feed in the comment on. That is at `offset` in
  // the stream.
  Verdict judge(std::string_view rest, std::uint64_t offset, bool has_ended);

 private:
  void judge_end(std::string_view rest, std::uint64_t offset, std::size_t closer, std::size_t line_end);

  JsonReader checker_;
  // Many openers can share one `*/`, so what is known of the next one is kept. All are offsets in the stream.
  std::uint64_t searched_from_ = 0;  // No `*/` starts from here up to `searched_until_`.
  std::uint64_t searched_until_ = 0;
  std::uint64_t judged_end_ = 0;  // The `*/` that was last looked at.
  // Where the last record before that `*/` starts, or 0 if the `*/` looks meant.
  std::uint64_t last_hidden_record_ = 0;
};

}  // namespace barq::engine
