// A match as a note: its rule, distance, node, bindings and edits, as bytes that outlive its tree.
#pragma once

#include "engine/io/bytes.hpp"
#include "engine/value/writers.hpp"
#include "query/run/collector.hpp"
#include "query/run/places.hpp"

namespace barq::query {

Value::Type type_of(engine::Kind kind);

// A value in a note.
void put_value(std::string& out, const Value& value);
Value take_value(engine::ByteReader& in);

// Gives values the form that the public API has them in.
class ValueWriter {
 public:
  explicit ValueWriter(engine::Layout layout = {}) : layout_(layout) {}

  // The result is valid until the next call. NaN and Infinity are words in its text, and strings in its JSON.
  Value render(const engine::Value& value) { return render(value, engine::NonFinite::as_word); }
  // The same, except that the text of all but strings and elements is valid JSON too.
  Value render_as_json(const engine::Value& value) { return render(value, engine::NonFinite::as_string); }

 private:
  Value render(const engine::Value& value, engine::NonFinite in_text);

  engine::Layout layout_;
  std::string text_;
  std::string json_;
};

// Writes one note for each hit.
class MatchGatherer : public Gatherer {
 public:
  explicit MatchGatherer(const Needs& needs) : writes_node_(needs.details.node), values_(needs.layout()) {}

  void add_hit(const engine::DocumentFormat& format, const Finding& finding, Notes& notes) override;

 private:
  void write_value(const engine::Value& value);
  void write_edit(const engine::DocumentFormat& format, const engine::Tree& tree, const engine::Difference& edit);

  bool writes_node_;
  std::string note_;
  ValueWriter values_;
  PathCursor paths_;
};

// Reads those notes.
class MatchReader {
 public:
  struct Head {
    std::uint64_t distance;
    std::uint32_t rule;
  };

  explicit MatchReader(const Plan& plan) : plan_(plan) {}

  static Head head_of(std::string_view note);

  // The match points into its arguments and this reader, and is valid until the next call.
  const Match& read(std::string_view file, const Place& place, std::string_view note);

 private:
  void read_bindings(const Rule& rule, engine::ByteReader& in);
  void read_edits(engine::ByteReader& in);

  const Plan& plan_;
  Match match_;  // Reused, since zeroing a new one for each match is slow.
  std::vector<Variable> variables_;
  std::vector<Binding> bindings_;
  std::vector<Edit> edits_;
  std::vector<std::string> edit_paths_;
};

}  // namespace barq::query
