// Reads JSON, with comments, trailing commas, NaN and Infinity unless it is told to be strict.
#pragma once

#include <string>
#include <vector>

#include "engine/formats/json/sound_containers.hpp"
#include "engine/formats/reader.hpp"

namespace barq::engine {

enum class Syntax : std::uint8_t { json, json5 };

class JsonReader : public Reader {
 public:
  explicit JsonReader(Syntax syntax = Syntax::json) : is_json5_(syntax == Syntax::json5) {}

  void start(const Piece& piece, const Opening* outer, const Dialect& dialect, bool checks_all) override;
  bool recover(Fault& fault, Unit& unit) override;
  void skip_towards(std::size_t offset) override;
  void finish_partial(Tree& tree) override;

  // Whether padded text is one or more whole records.
  bool accepts(std::string_view text);
  // Where padded text stops being JSON, or nothing if it is whole records or none.
  std::optional<std::size_t> find_fault(std::string_view text);

 protected:
  // Takes the position of its first token, and returns the position after it.
  template <bool kBuild>
  const char* read_value(const char* at, Tree& tree);
  const char* build_record(const char* at, Tree& tree) { return build_value(at, projection_, tree); }
  const char* check_value(const char* at, Tree& unused) {
    if (*at == '{' || *at == '[') sound_.look_ahead(at, end_);
    return check_inner_value(at, unused);
  }
  // Puts their values in the place of the strings that --unpack names. It is in unpacking.cpp.
  void unpack(Tree& tree);

 private:
  bool read_unit(Tree& tree, bool build, Unit& unit) override;
  void rewind(const Unit& unit) override;
  void read_header(Opening& opening) override;
  void read_end() override;

  bool read_record(Tree& tree, bool build, Unit& unit);
  bool read_child(Tree& tree, bool build, Unit& unit);
  const char* skip_between_records(const char* at);
  bool recover_at_separator(const char* start, Fault& fault, Unit& unit);
  const char* past_line(const char* at);
  void check_after_scalar(const char* at) const;
  bool in_object() const { return outer_->header.kind(outer_->value) == Kind::object; }

  // Each takes the position of a token and returns the position after what it has read.
  const char* check_inner_value(const char* at, Tree& unused) {
    const char* const past = *at == '{' || *at == '[' ? sound_.skip(at, end_) : nullptr;
    return past != nullptr ? past : read_value<false>(at, unused);
  }
  // These build only what a projection asks for. With `kIsSound`, the check by masks has accepted what they read.
  const char* build_value(const char* at, const Projection* projection, Tree& tree);
  template <bool kIsSound>
  const char* read_projected_value(const char* at, const Projection& projection, Tree& tree);
  template <bool kIsSound>
  const char* read_projected_container(const char* at, const Projection& projection, Tree& tree);
  template <bool kIsSound>
  const char* read_projected_member(const char* at, const Projection& projection, Tree& tree);
  template <bool kIsSound>
  const char* read_projected_string(const char* at, std::string_view& text);
  template <bool kBuild>
  const char* read_key(const char* at, Tree& tree);
  template <bool kBuild>
  const char* read_scalar(const char* at, Tree& tree);
  template <bool kBuild>
  const char* read_string(const char* at, std::string_view& text);
  template <bool kBuild>
  const char* read_escaped_string(const char* first, const char* at, std::string_view& text);
  char32_t read_unusual_character(const char*& at);
  const char* read_word(const char* at, Kind& kind) const;

  bool holds_packed_value(const Tree& tree, Node key) const;
  void append_unpacked(const Tree& source, std::optional<ByteRange> string, std::size_t depth, std::size_t packings);
  bool read_packed(std::string_view text, std::size_t offset, Tree& tree);

  // What JSON5 adds, in json5_values.cpp. Each returns the position after what it has read.
  const char* read_json5_string(const char* at, std::string_view& text);
  const char* read_json5_escape(const char* at);
  const char* read_json5_name(const char* at, std::string_view& text);
  // Without a tree, these two only check.
  const char* read_json5_key(const char* at, Tree* tree);
  const char* read_json5_scalar(const char* at, Tree* tree);
  const char* read_json5_number(const char* at, std::string_view& text);
  const char* skip_json5_space(const char* at) const;

  // The next token, which must be there.
  const char* token(const char* at) const {
    if (at >= end_ || static_cast<signed char>(*at) <= ' ' || *at == '/') return next_token(at);
    return at;
  }
  const char* next_token(const char* at) const;
  const char* skip_space(const char* at) const;
  [[noreturn]] void fail(const char* at, std::string_view cause, Fault::Kind kind = Fault::Kind::other) const;
  [[noreturn]] void fail_at_separator(const char* at, bool in_object) const;
  void require_lenient(const char* at, std::string_view what) const;
  // Whether `what` is read, though it is not JSON. If so, the warning goes on with `meaning`.
  bool repairs(const char* at, std::string_view what, std::string_view meaning);

  bool is_json5_;
  Piece::Follows follows_ = Piece::Follows::opening;
  const char* record_start_ = nullptr;
  bool follows_separator_ = false;  // The record is a text of an RFC 7464 sequence.
  const char* single_lines_until_ = nullptr;
  mutable const char* unclosed_from_ = nullptr;  // No comment ends after this, so none is searched for again.
  char line_end_ = '\0';              // CR in a piece without any LF. It is found out when a fault first asks.
  std::size_t records_checked_ = 0;   // By `find_fault`.
  std::size_t deepest_ = 0;           // How deep the value in hand may be.
  std::size_t projected_levels_ = 0;  // Through how many more levels of containers a projection is followed.
  SoundContainers sound_;
  std::vector<char> closers_;
  std::string unescaped_;
  Tree unpacked_;
  std::unique_ptr<JsonReader> packed_reader_;
};

}  // namespace barq::engine
