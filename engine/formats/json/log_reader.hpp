// Reads logs: the record of a line is the object or array that ends it.
//
//   May  1 10:00:00 api[812]: {now} took [1, 2] {"n": [1]}
//                      ^      ^          ^      ^ the record
//                      |      |          JSON, but the line goes on
//                      |      cannot start JSON
//                      holds no quote or bracket, and the line goes on
//
// Openers are tried from the left, so the record is the outermost value, and each try starts where the last one ended.
// The hard part is a line without a record. It is plain text, and passed over, unless it shows the remains of one. Then
// it is an error, so that an inner value of a cut record never passes for a whole one.
#pragma once

#include "engine/formats/json/json_reader.hpp"

namespace barq::engine {

class LogReader final : public JsonReader {
 public:
  void start(const Piece& piece, const Opening* outer, const Dialect& dialect, bool checks_all) override;
  bool recover(Fault& fault, Unit& unit) override;
  void skip_towards(std::size_t offset) override;

  struct Verdict {
    enum class Type : std::uint8_t { plain, record, damaged };

    Type type = Type::plain;
    std::size_t record_start = 0;
  };

  // The line must be padded.
  Verdict judge(std::string_view line);

 private:
  bool read_unit(Tree& tree, bool build, Unit& unit) override;

  // The line is [at_, end_). Gives where its record starts, or null for a plain line. Throws Fault.
  const char* read_line(Tree& tree, bool build);
  const char* try_value(const char* opener, Tree& tree, bool build, bool& is_whole);
  bool may_open_value(const char* opener) const;

  const char* next_line_ = nullptr;
  std::optional<Fault> markup_warning_;
};

}  // namespace barq::engine
