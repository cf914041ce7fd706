// How the program shows a line of output: what stands before it, its colours, and what is kept off a terminal.
#pragma once

#include <barq/search.hpp>

namespace barq::query {

struct LineStyle {
  bool shows_place = false;
  bool shows_rule = false;
  bool shows_distance = false;
  bool shows_edits = false;
  bool has_colour = false;
  bool on_terminal = false;
  bool is_raw = false;
  bool is_pretty = false;
  bool has_header = true;        // CSV starts with the names of its columns.
  std::size_t most_columns = 0;  // A longer match or edit is cut. 0 stands for no limit.
};

constexpr std::string_view kRed = "\x1B[31m";
constexpr std::string_view kGreen = "\x1B[32m";
constexpr std::string_view kYellow = "\x1B[33m";
constexpr std::string_view kBlue = "\x1B[1;34m";
constexpr std::string_view kMagenta = "\x1B[35m";
constexpr std::string_view kCyan = "\x1B[36m";
constexpr std::string_view kReset = "\x1B[0m";

template <class Append>
void in_colour(std::string& out, const LineStyle& style, std::string_view colour, const Append& append) {
  if (style.has_colour) out += colour;
  append();
  if (style.has_colour) out += kReset;
}

// A value as it is shown by default, which is a string in quotes and all else as its text.
inline std::string_view shown_text(const Value& value) {
  return value.type == Value::Type::string ? value.json : value.text;
}

// Appends a string as -r writes it.
void append_raw_text(std::string& out, const LineStyle& style, std::string_view text);
void append_file_name(std::string& out, const LineStyle& style, std::string_view file);
// Appends `file:line:rule:d=distance:`, as far as the style shows these.
void append_prefix(std::string& out, const LineStyle& style, const Match& match);
// Appends the prefix, the node and a line break. With `is_text`, the node is a finished line, such as that of --print.
void append_line(std::string& out, const LineStyle& style, const Match& match, bool is_text);

}  // namespace barq::query
