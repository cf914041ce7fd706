#include <barq/inspect.hpp>

#include "engine/text/json_strings.hpp"
#include "frontends/cpp/session.hpp"
#include "query/results/unit_visitor.hpp"

namespace barq {
namespace {

using engine::Kind;

void append_symbol(std::string& out, const engine::DocumentFormat& format, const engine::Tree& tree, engine::Node at) {
  switch (tree.kind(at)) {
    case Kind::bar: out += '|'; return;
    case Kind::object: out += "{}"; return;
    case Kind::array: out += "[]"; return;
    case Kind::element: out += "<" + written_name(tree, at) + ">"; return;
    case Kind::string: return text::append_json_string(out, tree.text(at));
    case Kind::key: return format.append_key_label(out, written_name(tree, at));
    case Kind::number:
    case Kind::boolean:
    case Kind::null:
    case Kind::hole:
    case Kind::hole_bar: out += tree.text(at);
  }
}

// Positions count from 1, as in the papers.
std::string describe(const engine::DocumentFormat& format, const engine::Tree& tree) {
  constexpr std::size_t kDeepestIndent = 40;
  std::string out = "prefix-bar:";
  for (engine::Node at = 0; at < tree.length(); ++at) append_symbol(out += ' ', format, tree, at);
  out += "\njumps:     ";
  for (engine::Node at = 0; at < tree.length(); ++at) out += " " + std::to_string(tree.after(at) + 1);
  out += "\n\nposition     jump  symbol\n";
  std::size_t depth = 0;
  for (engine::Node at = 0; at < tree.length(); ++at) {
    for (const engine::Node number : {at + 1, tree.after(at) + 1}) {
      const std::string digits = std::to_string(number);
      out.append(8 - std::min<std::size_t>(digits.size(), 8), ' ').append(digits) += ' ';
    }
    if (tree.kind(at) == Kind::bar) --depth;
    append_symbol(out.append(1 + 2 * std::min(depth, kDeepestIndent), ' '), format, tree, at);
    out += '\n';
    if (tree.kind(at) != Kind::bar) ++depth;
  }
  return out;
}

}  // namespace

void describe_trees(const std::vector<std::string>& paths, Handler& handler, const SearchOptions& options,
                    const std::function<void(std::string_view)>& write) {
  const query::Setup setup{front::input_part_of(options, 1), {.whole_value = engine::kMaxHeldText}};
  std::string separator;
  query::UnitVisitor visitor([&](const engine::DocumentFormat& format, const engine::Tree& tree) {
    write(separator + describe(format, tree));
    separator = "\n";
  });
  front::Session(visitor, setup, paths, handler).run();
}

}  // namespace barq
