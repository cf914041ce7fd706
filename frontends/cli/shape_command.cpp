#include <algorithm>
#include <barq/inspect.hpp>
#include <charconv>
#include <cmath>

#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"
#include "frontends/cli/commands.hpp"

namespace barq::cli {
namespace {

std::string_view type_name(Value::Type type) {
  constexpr std::string_view kNames[] = {"null", "boolean", "number", "string", "object", "array", "element"};
  return kNames[static_cast<std::size_t>(type)];
}

void append_field_as_json(std::string& out, const Field& field) {
  char share[32];
  text::append_json_string_of_bytes(out += R"({"path":)", field.path);
  out.append(R"(,"type":")").append(type_name(field.type)).append(R"(","count":)").append(std::to_string(field.count));
  out.append(R"(,"share":)").append(share, std::to_chars(share, std::end(share), field.share).ptr);
  out.append(R"(,"example":)").append(field.json).append("}\n");
}

// Only all is 100%, and only none would be 0%.
std::string percentage(double share) {
  if (share < 0.005) return "<1%";
  return share < 1 && share >= 0.995 ? ">99%" : std::to_string(std::lround(100 * share)) + "%";
}

class FieldTable {
 public:
  FieldTable(const std::vector<Field>& fields, output::Sink& sink) : sink_(sink) {
    constexpr std::size_t kWidestPathColumn = 48;
    for (const Field& field : fields) {
      if (field.path.size() <= kWidestPathColumn) path_width_ = std::max(path_width_, field.path.size());
      count_width_ = std::max(count_width_, std::to_string(field.count).size());
    }
    if (!fields.empty()) write_row("path", "type", "count", "share", "example");
  }

  void write(const Field& field) {
    write_row(field.path, type_name(field.type), std::to_string(field.count), percentage(field.share),
              field.type == Value::Type::string ? field.json : field.text);
  }

 private:
  void write_row(std::string_view path, std::string_view type, std::string_view count, std::string_view share,
                 std::string_view example) {
    std::string& out = sink_.buffer();
    const auto pad = [&](std::string_view text, std::size_t width) -> std::string& {
      return out.append(width - std::min(width, text::count_code_points(text)), ' ');
    };
    text::append_printable(out, path);
    pad(path, path_width_).append("  ").append(type);
    pad(type, 9);
    pad(count, count_width_).append(count);
    pad(share, 7).append(share).append("  ");
    text::append_printable(out, example);
    out += '\n';
    sink_.written();
  }

  output::Sink& sink_;
  std::size_t path_width_ = 4;
  std::size_t count_width_ = 5;
};

}  // namespace

int run_shape(const Arguments& arguments, Terminal& terminal) {
  const std::vector<Field> fields = find_shape(without_own_output(paths_or_default(arguments.operands()), terminal),
                                               terminal, arguments.input_options());
  if (arguments.has("json")) {
    for (const Field& field : fields) {
      append_field_as_json(terminal.out.buffer(), field);
      terminal.out.written();
    }
  } else {
    FieldTable table(fields, terminal.out);
    for (const Field& field : fields) table.write(field);
  }
  return terminal.status(!fields.empty());
}

}  // namespace barq::cli
