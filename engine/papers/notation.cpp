#include "engine/papers/notation.hpp"

namespace barq::engine {

void RankedString::assign(Linear<Symbol> source, Notation notation) {
  const bool postfix = is_postfix(notation);
  const bool writes_first = has_bars(notation) || !postfix;
  const bool writes_last = has_bars(notation) || postfix;
  const std::size_t length = has_bars(notation) ? source.symbols.size() : source.symbols.size() / 2;
  symbols.resize(length);
  jumps.resize(length);
  nodes.resize(length);
  Node written = 0;
  for (Node at = 0; at < source.symbols.size(); ++at) {
    const Symbol bar = source.symbols[at];
    if (bar != kBar && bar != kHoleBar) {
      if (!open_.empty()) ++open_.back().arity;
      open_.push_back({written, 0});
      if (writes_first) ++written;
      continue;
    }
    const auto [start, arity] = open_.back();
    open_.pop_back();
    const Node node = source.jumps[at] + 1;
    const auto write = [&, arity = arity](Node to, bool is_label, Node jump) {
      symbols[to] = ranked(is_label ? source.symbols[node] : bar, arity);
      jumps[to] = jump;
      nodes[to] = node;
    };
    if (writes_last) write(written++, postfix, start - 1);
    if (writes_first) write(start, !postfix, written);
  }
}

}  // namespace barq::engine
