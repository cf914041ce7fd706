#include <algorithm>

#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "frontends/cli/colours.hpp"
#include "frontends/cli/printers.hpp"
#include "frontends/cli/screen.hpp"

namespace barq::output {
namespace {

template <class Append>
void in_colour(std::string& out, const Style& style, std::string_view colour, const Append& append) {
  if (style.has_colour) out += colour;
  append();
  if (style.has_colour) out += kReset;
}

// Picks out the tags of markup, and the keys and scalars of JSON.
void append_highlighted(std::string& out, std::string_view text, bool is_markup) {
  while (!text.empty()) {
    std::size_t size = 1;
    std::string_view colour;
    if (is_markup) {
      size = text[0] == '<' ? std::min(text.find('>'), text.size() - 1) + 1 : std::min(text.find('<'), text.size());
      if (text[0] == '<') colour = kBlue;
    } else if (text[0] == '"') {
      size = text::size_of_json_string(text);
      colour = text.substr(size).starts_with(':') ? kBlue : kGreen;
    } else if (text.find_first_of("{}[],: \n") != 0) {
      size = std::min(text.find_first_of("}],\n"), text.size());
      colour = kCyan;
    }
    out.append(colour).append(text.substr(0, size)).append(colour.empty() ? "" : kReset);
    text.remove_prefix(size);
  }
}

std::string_view one_line(const Value& value) { return value.type == Value::Type::string ? value.json : value.text; }

void append_edit(std::string& out, const Edit& edit, bool in_element) {
  out += edit.action == Edit::Action::remove ? "- " : edit.action == Edit::Action::insert ? "+ " : "~ ";
  text::append_printable(out, edit.path.empty() ? "(root)" : edit.path);
  if (edit.action == Edit::Action::rename) {
    out += in_element && edit.path.ends_with(']') ? ": name " : ": key ";
    text::append_json_string_of_bytes(out, edit.from);
  } else if (edit.action == Edit::Action::replace) {
    out += ": ";
    text::append_printable(out, edit.from);
  } else {
    return;
  }
  out.append(" is ").append(one_line(edit.to));
}

class PlainPrinter : public Printer {
 public:
  PlainPrinter(const Style& style, Sink& sink) : style_(style), sink_(sink) {}

  void print(std::string& out, const Match& match) override {
    std::size_t start = out.size();
    append_prefix(out, style_, match);
    if (style_.most_columns > 0) {
      append_node(out, match.node.type, start_of(match));
    } else if (match.parts == nullptr) {
      append_node(out, match.node.type, style_.is_raw ? match.node.text : one_line(match.node));
    } else {
      for (std::string_view part; !(part = match.parts->next()).empty(); sink_.written())
        append_node(out, match.node.type, part);
    }
    end_line(out, start);
    for (const Edit& edit : match.edits) {
      const auto colour = edit.action == Edit::Action::remove   ? kRed
                          : edit.action == Edit::Action::insert ? kGreen
                                                                : kYellow;
      start = out.size();
      out += "  ";
      in_colour(out, style_, colour, [&] { append_edit(out, edit, match.node.type == Value::Type::element); });
      end_line(out, start);
    }
  }

 private:
  void append_node(std::string& out, Value::Type type, std::string_view text) const {
    if (style_.is_raw && (type == Value::Type::string || type == Value::Type::element)) {
      append_raw_text(out, style_, text);
    } else if (style_.has_colour) {
      append_highlighted(out, text, type == Value::Type::element);
    } else {
      out += text;
    }
  }

  // All of the node, or more than fits.
  std::string start_of(const Match& match) const {
    const std::size_t enough = 4 * (style_.most_columns + 2);
    std::string text(one_line(match.node).substr(0, enough));
    while (match.parts != nullptr && text.size() < enough) {
      const std::string_view part = match.parts->next();
      if (part.empty()) break;
      text += part.substr(0, enough);
    }
    return text;
  }

  void end_line(std::string& out, std::size_t start) const {
    if (style_.most_columns > 0) cut_line(out, start, style_.most_columns);
    out += '\n';
  }

  const Style& style_;
  Sink& sink_;
};

class LinePrinter : public Printer {
 public:
  explicit LinePrinter(const Style& style) : style_(style) {}

  void print(std::string& out, const Match& match) override {
    append_prefix(out, style_, match);
    if (style_.is_raw) {
      append_raw_text(out, style_, match.node.text);
    } else {
      out += match.node.text;
    }
    out += '\n';
  }

 private:
  const Style& style_;
};

}  // namespace

// Another program needs a name's own bytes to open it by; only a line break would mislead it.
void append_file_name(std::string& out, const Style& style, std::string_view file) {
  const bool has_control = std::ranges::any_of(file, [](char c) { return static_cast<unsigned char>(c) < ' '; });
  in_colour(out, style, kMagenta, [&] {
    if (style.on_terminal || has_control) return text::append_printable(out, file);
    out += file;
  });
}

// Half of a surrogate pair has no UTF-8, and becomes the replacement character.
void append_raw_text(std::string& out, const Style& style, std::string_view text) {
  if (style.on_terminal) return text::append_printable(out, text, "\t\n");
  const std::size_t start = out.size();
  out += text;
  for (std::size_t at = start; (at = out.find('\xED', at)) != std::string::npos; ++at) {
    if ((out[at + 1] & 0x20) != 0) out.replace(at, 3, "\xEF\xBF\xBD");
  }
}

void append_prefix(std::string& out, const Style& style, const Match& match) {
  // A line of aggregates is from no one place.
  if (style.shows_place && match.line > 0) {
    append_file_name(out, style, match.file);
    out += ':';
    in_colour(out, style, kGreen, [&] { text::append_number(out, match.line); });
    out += ':';
  }
  if (style.shows_rule) {
    in_colour(out, style, kCyan, [&] { text::append_printable(out, match.rule); });
    out += ':';
  }
  if (style.shows_distance) {
    in_colour(out, style, kYellow, [&] { text::append_number(out += "d=", match.distance); });
    out += ':';
  }
}

std::unique_ptr<Printer> make_plain_printer(const Style& style, Sink& sink) {
  return std::make_unique<PlainPrinter>(style, sink);
}

std::unique_ptr<Printer> make_line_printer(const Style& style) { return std::make_unique<LinePrinter>(style); }

}  // namespace barq::output
