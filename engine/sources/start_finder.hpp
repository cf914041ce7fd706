// Finds where the records of an input start, and which format they have. The formats judge each line
// (engine/formats/format.hpp), and the finder weighs what they say about the lines together.
//
// Nearly always the first character settles it. Otherwise the lines are judged in turn:
//
//   plain text           is passed over. If a document follows, the text was a banner.
//   a document's start   ends the search.
//   text, then a record  makes the input a log if the text has a time stamp. Without one it may also be a banner that
//                        quotes a record, so the next line of either of these two kinds decides.
//   a damaged record     is never part of a banner. Its place is remembered, and the records start there, so that the
//                        reader reports it. The search goes on, since the input may yet be a log.
//
// If no line decides, a reader gets all the text and says what is wrong with it. The result depends on the text alone,
// and never on how it arrived.
#pragma once

#include <optional>

#include "engine/formats/format.hpp"

namespace barq::engine {

// What the name of a file, or the user, says about its format.
struct ExpectedFormat {
  const DocumentFormat* format = nullptr;  // Null leaves the choice to the text.
  bool has_lines = false;                  // Each line is a record.
  bool is_from_user = false;  // The text may overrule a name by being a log, but it never overrules the user.
};

class StartFinder {
 public:
  // No more than this is held back undecided, and no more of a line is looked at.
  static constexpr std::size_t kMostHeld = std::size_t{1} << 20;

  struct Start {
    enum class Evidence : std::uint8_t { none, document, log, log_with_stamps };

    const DocumentFormat* format = nullptr;
    std::size_t offset = 0;
    Evidence evidence = Evidence::none;
    std::optional<std::string> fence = {};  // The info string of the Markdown fence that the document stands in.
  };

  // An expected format must be a standard one.
  explicit StartFinder(ExpectedFormat expected = {}) : expected_(expected) {}

  // `text` is the text of the last call, with more at its end. Gives nothing if more is needed, or if `must_drop`.
  std::optional<Start> find(std::string_view text, bool has_ended);

  // Whether so much plain text is held that the caller must take it away. `drop` gives its size.
  bool must_drop() const { return judged_ > kMostHeld; }
  std::size_t drop();

  // Whether more than white space has been passed over.
  bool has_seen_text() const { return has_seen_text_; }

 private:
  std::optional<Start> judge_line(std::string_view line);
  std::optional<Start> judge_text(const DocumentFormat& format, std::string_view line);
  void note_yaml(std::string_view line);
  bool is_in_envelope(std::string_view line);
  const DocumentFormat* format_opened_by(std::string_view line, bool is_whole) const;
  Start start_of_document(const DocumentFormat& format, std::string_view line) const;
  Start start_without_document(std::string_view text) const;
  bool may_be_log() const { return !expected_.is_from_user; }

  ExpectedFormat expected_;
  std::size_t judged_ = 0;    // The present line starts here.
  std::size_t searched_ = 0;  // The present line does not end before this offset.
  bool has_seen_text_ = false;
  bool has_dropped_ = false;
  bool is_in_headers_ = false;
  bool has_seen_headers_ = false;
  std::optional<std::string> fence_;
  std::array<std::optional<std::size_t>, kFormats>
      first_damage_;  // For each format, where its first damaged line starts.
  std::optional<std::size_t> first_log_record_;
  bool has_log_array_ = false;
  bool follows_lone_key_ = false;
  bool has_yaml_block_ = false;
};

// Whether the text starts with HTTP headers, or with the guard that some servers put before JSON.
bool starts_as_response(std::string_view text);

// Gives the format whose reader best explains a text in which no document was found.
const DocumentFormat& format_by_first_character(std::string_view text);

}  // namespace barq::engine
