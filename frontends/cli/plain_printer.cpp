#include <algorithm>

#include "engine/text/json_strings.hpp"
#include "frontends/cli/printers.hpp"
#include "frontends/cli/screen.hpp"

namespace barq::output {
namespace {

// Picks out the tags of markup, and the keys and scalars of JSON.
void append_highlighted(std::string& out, std::string_view text, bool is_markup) {
  while (!text.empty()) {
    std::size_t size = 1;
    std::string_view colour;
    if (is_markup) {
      size = text[0] == '<' ? std::min(text.find('>'), text.size() - 1) + 1 : std::min(text.find('<'), text.size());
      if (text[0] == '<') colour = query::kBlue;
    } else if (text[0] == '"') {
      size = text::size_of_json_string(text);
      colour = text.substr(size).starts_with(':') ? query::kBlue : query::kGreen;
    } else if (text.find_first_of("{}[],: \n") != 0) {
      size = std::min(text.find_first_of("}],\n"), text.size());
      colour = query::kCyan;
    }
    out.append(colour).append(text.substr(0, size)).append(colour.empty() ? "" : query::kReset);
    text.remove_prefix(size);
  }
}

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
  out.append(" is ").append(query::shown_text(edit.to));
}

class PlainPrinter : public Printer {
 public:
  PlainPrinter(const query::LineStyle& style, Sink& sink) : style_(style), sink_(sink) {}

  void print(std::string& out, const Match& match) override {
    std::size_t start = out.size();
    append_prefix(out, style_, match);
    if (style_.most_columns > 0) {
      append_node(out, match.node.type, start_of(match));
    } else if (match.parts == nullptr) {
      append_node(out, match.node.type, style_.is_raw ? match.node.text : query::shown_text(match.node));
    } else {
      for (std::string_view part; !(part = match.parts->next()).empty(); sink_.written())
        append_node(out, match.node.type, part);
    }
    end_line(out, start);
    for (const Edit& edit : match.edits) {
      const auto colour = edit.action == Edit::Action::remove   ? query::kRed
                          : edit.action == Edit::Action::insert ? query::kGreen
                                                                : query::kYellow;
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

  // Gives all the text of the node, or at least more than fits the line.
  std::string start_of(const Match& match) const {
    const std::size_t enough = 4 * (style_.most_columns + 2);
    std::string text(query::shown_text(match.node).substr(0, enough));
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

  const query::LineStyle& style_;
  Sink& sink_;
};

class LinePrinter : public Printer {
 public:
  explicit LinePrinter(const query::LineStyle& style) : style_(style) {}

  void print(std::string& out, const Match& match) override { append_line(out, style_, match, true); }

 private:
  query::LineStyle style_;
};

}  // namespace

std::unique_ptr<Printer> make_plain_printer(const query::LineStyle& style, Sink& sink) {
  return std::make_unique<PlainPrinter>(style, sink);
}

std::unique_ptr<Printer> make_line_printer(const query::LineStyle& style) {
  return std::make_unique<LinePrinter>(style);
}

}  // namespace barq::output
