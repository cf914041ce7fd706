// --csv for a query with variables: a row for each binding.
#include <algorithm>

#include "frontends/cli/csv.hpp"
#include "frontends/cli/printers.hpp"

namespace barq::output {
namespace {

// Null if the variable is absent, or belongs to another rule.
const Value* value_of(Binding binding, std::string_view name) {
  const auto found = std::ranges::find(binding, name, &Variable::name);
  return found == binding.end() ? nullptr : &found->value;
}

class CsvPrinter : public Printer {
 public:
  CsvPrinter(const Style& style, std::vector<std::string> variables)
      : style_(style), variables_(std::move(variables)) {}

  void start(std::string& out) override { append_csv_header(out, style_, variables_, "$"); }

  void print(std::string& out, const Match& match) override {
    if (match.bindings.empty()) print_row(out, match, {});
    for (const Binding binding : match.bindings) print_row(out, match, binding);
  }

 private:
  void print_row(std::string& out, const Match& match, Binding binding) const {
    CsvRow row(out, style_, match);
    // Columns and variables are mostly in the same order.
    Binding rest = binding;
    for (const std::string& name : variables_) {
      const bool is_next = !rest.empty() && rest[0].name == name;
      row.add(is_next ? &rest[0].value : value_of(binding, name));
      if (is_next) rest = rest.subspan(1);
    }
    row.end();
  }

  const Style& style_;
  std::vector<std::string> variables_;
};

}  // namespace

std::unique_ptr<Printer> make_csv_printer(const Style& style, std::vector<std::string> variables) {
  return std::make_unique<CsvPrinter>(style, std::move(variables));
}

}  // namespace barq::output
