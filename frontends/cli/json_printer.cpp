#include "engine/text/json_indenter.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "frontends/cli/printers.hpp"

namespace barq::output {
namespace {

template <class Items, class Append>
void append_joined(std::string& out, const Items& items, const Append& append) {
  for (const auto& item : items) {
    if (&item != items.data()) out += ',';
    append(item);
  }
}

void append_edit(std::string& out, const Edit& edit) {
  constexpr const char* kStarts[] = {R"({"op":"relabel","of":"name")", R"({"op":"relabel","of":"value")",
                                     R"({"op":"delete")", R"({"op":"insert")"};
  out += kStarts[static_cast<int>(edit.action)];
  out += R"(,"path":)";
  text::append_json_string_of_bytes(out, edit.path);
  if (edit.index) {
    out += R"(,"index":)";
    text::append_number(out, *edit.index);
  }
  out += R"(,"cost":)";
  text::append_number(out, edit.cost);
  if (edit.action != Edit::Action::insert) {
    out += R"(,"from":)";
    text::append_json_string_of_bytes(out, edit.from);
  }
  if (edit.action != Edit::Action::remove) out.append(R"(,"to":)").append(edit.to.json);
  out += '}';
}

class JsonPrinter : public Printer {
 public:
  explicit JsonPrinter(const query::LineStyle& style) : style_(style) {}

  void print(std::string& out, const Match& match) override {
    if (style_.is_pretty) {
      compact_.clear();
      append_object(compact_, match);
      text::JsonIndenter().append(out, compact_);
    } else {
      append_object(out, match);
    }
    out += '\n';
  }

 private:
  void append_object(std::string& out, const Match& match) {
    if (start_.empty() || match.file != file_) {
      file_ = match.file;
      start_ = R"({"file":)";
      text::append_json_string_of_bytes(start_, file_);
      start_ += R"(,"record":)";
    }
    out += start_;
    text::append_number(out, match.record);
    out += R"(,"line":)";
    text::append_number(out, match.line);
    out += R"(,"path":)";
    text::append_json_string_of_bytes(out, match.path);
    out += R"(,"distance":)";
    text::append_number(out, match.distance);
    out.append(R"(,"node":)").append(match.node.json).append(R"(,"bindings":[)");
    append_joined(out, match.bindings, [&](const Binding& binding) {
      out += '{';
      append_joined(out, binding, [&](const Variable& variable) {
        out.append("\"").append(variable.name).append("\":").append(variable.value.json);
      });
      out += '}';
    });
    out += ']';
    if (style_.shows_rule) {
      out += R"(,"rule":)";
      text::append_json_string_of_bytes(out, match.rule);
    }
    if (style_.shows_edits) {
      out += R"(,"edits":[)";
      append_joined(out, match.edits, [&](const Edit& edit) { append_edit(out, edit); });
      out += ']';
    }
    out += '}';
  }

  const query::LineStyle& style_;
  std::string file_;
  std::string start_;
  std::string compact_;
};

}  // namespace

std::unique_ptr<Printer> make_json_printer(const query::LineStyle& style) {
  return std::make_unique<JsonPrinter>(style);
}

}  // namespace barq::output
