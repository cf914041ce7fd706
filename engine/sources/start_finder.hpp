// Finds where the records of an input start, and whether it is JSON, XML or a log.
//
// Nearly always the first character settles it. Otherwise the lines are judged in turn:
//
//   plain text         is passed over. If a document follows, it was a banner.
//   a document's start ends the search.
//   text, then JSON    makes the input a log if the text has a time stamp or a `|`. Without one it may also be a banner
//                      that quotes some JSON, so the next line of either of these two kinds decides.
//   a damaged record   is never part of a banner. It is remembered, and the records start there, so that the reader
//                      reports it. The search goes on, since the input may yet be a log.
//
// If no line decides, the readers get all the text and say what is wrong with it. The result depends on the text alone,
// and never on how it arrived.
#pragma once

#include <barq/query.hpp>
#include <optional>

#include "engine/formats/json/log_reader.hpp"

namespace barq::engine {

class StartFinder {
 public:
  // No more than this is held back undecided, and no more of a line is looked at.
  static constexpr std::size_t kMostHeld = std::size_t{1} << 20;

  struct Start {
    enum class Evidence : std::uint8_t { none, document, log, log_with_stamps };

    Format format;
    std::size_t offset = 0;
    Evidence evidence = Evidence::none;
    std::optional<std::string> fence = {};  // The info string of the Markdown fence that it stands in.
  };

  // `expected` is what the name or the user says: automatic, json, json_lines or xml.
  StartFinder(Format expected, bool may_choose_log)
      : expected_(expected), may_choose_log_(may_choose_log && expected != Format::xml) {}

  // `text` is that of the last call, with more at its end. Gives nothing if it needs more, or if `must_drop`.
  std::optional<Start> find(std::string_view text, bool has_ended);

  // Whether so much plain text is held that the caller must take it away. `drop` gives its size.
  bool must_drop() const { return judged_ > kMostHeld; }
  std::size_t drop();

  // Whether more than white space has been passed over.
  bool has_seen_text() const { return has_seen_text_; }

 private:
  std::optional<Start> judge_line(std::string_view line);
  std::optional<Start> judge_text(std::string_view line);
  void note_yaml(std::string_view line);
  bool is_in_envelope(std::string_view line);
  std::optional<Format> document_format(std::string_view start, bool is_whole_line);
  bool opens_array(std::string_view start, bool is_whole_line);
  Start start_of_document(Format format, std::string_view line);
  Start start_without_document(std::string_view text) const;
  Format json_kind() const { return expected_ == Format::json_lines ? expected_ : Format::json; }
  std::string_view padded(std::string_view text);

  Format expected_;
  bool may_choose_log_;
  std::size_t judged_ = 0;    // Where the present line starts.
  std::size_t searched_ = 0;  // It does not end before this.
  bool has_seen_text_ = false;
  bool has_dropped_ = false;
  bool is_in_headers_ = false;
  bool has_seen_headers_ = false;
  std::optional<std::string> fence_;
  // The first line of each kind.
  std::optional<std::size_t> damaged_json_;
  std::optional<std::size_t> damaged_xml_;
  std::optional<std::size_t> log_object_;
  bool has_log_array_ = false;
  bool follows_lone_key_ = false;
  bool has_yaml_block_ = false;
  std::string padded_;
  JsonReader json_;
  LogReader log_;
};

}  // namespace barq::engine
