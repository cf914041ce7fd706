#include <barq/inspect.hpp>

#include "engine/text/json_strings.hpp"
#include "frontends/cli/commands.hpp"

namespace barq::cli {
namespace {

void append_plain(std::string& out, const Repeat& repeat) {
  out += std::to_string(repeat.count) + " times, " + std::to_string(repeat.size) + " nodes: " + repeat.text + "\n";
  for (const Repeat::Place& place : repeat.places) {
    text::append_printable(out, "  " + place.file + ":" + std::to_string(place.line) + ":" + place.path);
    out += '\n';
  }
  if (repeat.count > repeat.places.size())
    out += "  and " + std::to_string(repeat.count - repeat.places.size()) + " more\n";
}

void append_json(std::string& out, const Repeat& repeat) {
  out += R"({"count":)" + std::to_string(repeat.count) + R"(,"size":)" + std::to_string(repeat.size) + R"(,"node":)" +
         repeat.json + R"(,"places":[)";
  for (const Repeat::Place& place : repeat.places) {
    out += &place == repeat.places.data() ? R"({"file":)" : R"(,{"file":)";
    text::append_json_string_of_bytes(out, place.file);
    out += R"(,"record":)" + std::to_string(place.record) + R"(,"line":)" + std::to_string(place.line);
    out += R"(,"path":)";
    text::append_json_string_of_bytes(out, place.path);
    out += '}';
  }
  out += "]}\n";
}

}  // namespace

int run_repeats(const Arguments& arguments, Terminal& terminal) {
  const auto repeats = find_repeats(without_own_output(paths_or_default(arguments.operands()), terminal), terminal,
                                    arguments.input_options(), arguments.number("min-size").value_or(4),
                                    arguments.number("top", 1).value_or(10));
  for (const Repeat& repeat : repeats) {
    const auto append = arguments.has("json") ? append_json : append_plain;
    append(terminal.out.buffer(), repeat);
    terminal.out.written();
  }
  return terminal.status(!repeats.empty());
}

int run_tree(const Arguments& arguments, Terminal& terminal) {
  describe_trees(without_own_output(paths_or_default(arguments.operands()), terminal), terminal,
                 arguments.input_options(), [&](std::string_view text) {
                   terminal.out.buffer() += text;
                   terminal.out.written();
                 });
  return terminal.status(true);
}

}  // namespace barq::cli
