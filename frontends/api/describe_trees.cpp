#include <barq/inspect.hpp>

#include "frontends/api/session.hpp"
#include "text/json_strings.hpp"

namespace barq {
namespace {

using engine::Kind;

void append_symbol(std::string& out, const engine::Tree& tree, engine::Node at) {
  switch (tree.kind(at)) {
    case Kind::bar: out += '|'; return;
    case Kind::object: out += "{}"; return;
    case Kind::array: out += "[]"; return;
    case Kind::element: out += "<" + written_name(tree, at) + ">"; return;
    case Kind::string: return text::append_json_string(out, tree.text(at));
    case Kind::key:
      if (tree.is_xml()) {
        out += "@" + written_name(tree, at);
      } else {
        text::append_json_string(out, tree.text(at));
        out += ':';
      }
      return;
    default: out += tree.text(at);
  }
}

// Positions count from 1, as in the papers.
std::string describe(const engine::Tree& tree) {
  constexpr std::size_t kDeepestIndent = 40;
  std::string out = "prefix-bar:";
  for (engine::Node at = 0; at < tree.length(); ++at) append_symbol(out += ' ', tree, at);
  out += "\njumps:     ";
  for (engine::Node at = 0; at < tree.length(); ++at) out += " " + std::to_string(tree.after(at) + 1);
  out += "\n\nposition     jump  symbol\n";
  std::size_t depth = 0;
  for (engine::Node at = 0; at < tree.length(); ++at) {
    for (const engine::Node number : {at + 1, tree.after(at) + 1}) {
      const std::string digits = std::to_string(number);
      out.append(8 - std::min<std::size_t>(digits.size(), 8), ' ').append(digits) += ' ';
    }
    const std::size_t level = tree.kind(at) == Kind::bar ? --depth : depth++;
    append_symbol(out.append(1 + 2 * std::min(level, kDeepestIndent), ' '), tree, at);
    out += '\n';
  }
  return out;
}

}  // namespace

void describe_trees(const std::vector<std::string>& paths, Handler& handler, const SearchOptions& options,
                    const std::function<void(std::string_view)>& write) {
  front::Setup setup{{.read = options.read, .globs = options.globs, .threads = 1},
                     {.whole_value = front::kMaxHeldText}};
  bool is_first = true;
  setup.visitor = [&](const engine::Tree& tree, auto& /*hits*/) {
    write((std::exchange(is_first, false) ? "" : "\n") + describe(tree));
  };
  front::Session(Query::compile("_"), setup, paths, handler).run();
}

}  // namespace barq
