// --print and --csv: one row for each binding.
#include <algorithm>

#include "frontends/output/csv.hpp"
#include "frontends/output/printers.hpp"
#include "text/json_strings.hpp"

namespace barq::output {
namespace {

// Null if the variable was left unpaired, or belongs to another rule.
const Value* value_of(Binding binding, std::string_view name) {
  const auto found = std::ranges::find(binding, name, &Variable::name);
  return found == binding.end() ? nullptr : &found->value;
}

class RowPrinter : public Printer {
 public:
  void print(std::string& out, const Match& match) override {
    if (match.bindings.empty()) print_row(out, match, {});
    for (const Binding binding : match.bindings) print_row(out, match, binding);
  }

 private:
  virtual void print_row(std::string& out, const Match& match, Binding binding) = 0;
};

class TemplatePrinter : public RowPrinter {
 public:
  TemplatePrinter(const Style& style, std::string_view text, const std::vector<std::string>& variables)
      : style_(style) {
    style_.shows_distance = false;
    parts_.emplace_back();
    while (!text.empty()) {
      const std::string_view name = take_variable(text);
      if (name.empty()) {
        parts_.back().before += take_character(text);
        continue;
      }
      if (std::ranges::find(variables, name) == variables.end()) {
        throw OptionError("--print uses $" + std::string(name) +
                          ", which the pattern does not bind; write $$ for a dollar sign");
      }
      parts_.back().variable = name;
      parts_.emplace_back();
    }
  }

 private:
  struct Part {
    std::string before;
    std::string variable;
  };

  static std::string_view take_variable(std::string_view& text) {
    constexpr std::string_view kNameCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    const std::size_t first = text.starts_with("${") ? 2 : 1;
    const std::size_t end = std::min(text.find_first_not_of(kNameCharacters, first), text.size());
    const bool is_variable =
        text[0] == '$' && end > first && text[first] > '9' && (first == 1 || text.substr(end).starts_with('}'));
    if (!is_variable) return {};
    const std::string_view name = text.substr(first, end - first);
    text.remove_prefix(end + first - 1);
    return name;
  }

  static char take_character(std::string_view& text) {
    constexpr std::pair<std::string_view, char> kEscapes[] = {
        {"$$", '$'}, {"\\t", '\t'}, {"\\n", '\n'}, {"\\\\", '\\'}};
    const auto* escape = std::ranges::find(kEscapes, text.substr(0, 2), &std::pair<std::string_view, char>::first);
    const char c = escape == std::end(kEscapes) ? text[0] : escape->second;
    text.remove_prefix(escape == std::end(kEscapes) ? 1 : 2);
    return c;
  }

  void print_row(std::string& out, const Match& match, Binding binding) override {
    append_prefix(out, style_, match);
    for (const Part& part : parts_) {
      out += part.before;
      const Value* value = value_of(binding, part.variable);
      if (value == nullptr) continue;
      style_.is_raw ? append_raw_text(out, style_, value->text) : text::append_printable(out, value->text);
    }
    out += '\n';
  }

  Style style_;
  std::vector<Part> parts_;
};

class CsvPrinter : public RowPrinter {
 public:
  CsvPrinter(const Style& style, std::vector<std::string> variables)
      : style_(style), variables_(std::move(variables)) {}

  void start(std::string& out) override { append_csv_header(out, style_, variables_, "$"); }

 private:
  void print_row(std::string& out, const Match& match, Binding binding) override {
    CsvRow row(out, style_, match);
    for (const std::string& name : variables_) row.add(value_of(binding, name));
    row.end();
  }

  const Style& style_;
  std::vector<std::string> variables_;
};

}  // namespace

std::unique_ptr<Printer> make_template_printer(const Style& style, std::string_view text,
                                               const std::vector<std::string>& variables) {
  return std::make_unique<TemplatePrinter>(style, text, variables);
}

std::unique_ptr<Printer> make_csv_printer(const Style& style, std::vector<std::string> variables) {
  return std::make_unique<CsvPrinter>(style, std::move(variables));
}

}  // namespace barq::output
