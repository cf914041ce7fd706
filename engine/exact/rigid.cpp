#include "engine/exact/rigid.hpp"

#include <array>

namespace barq::engine {
namespace {

bool is_rigid_node(const Pattern& pattern) {
  if (pattern.symbol == kBar || pattern.op == Op::both) return false;
  return pattern.op != Op::container || (!pattern.open && !pattern.has_gaps() && pattern.members.size() <= 1);
}

class Collector {
 public:
  std::vector<RigidPart> parts;

  void collect(const Pattern& pattern, std::size_t depth, bool is_root) {
    if (is_rigid_node(pattern)) {
      RigidPart part;
      part.depth = depth;
      part.is_whole = is_root;
      append(part, pattern, depth);
      parts.push_back(std::move(part));
    } else if (pattern.op == Op::both) {
      for (const Pattern& operand : pattern.operands) collect(operand, depth, false);
    } else {
      for_each_child(pattern, [&](const Pattern& child) { collect(child, depth + 1, false); });
    }
  }

 private:
  template <class Visit>
  static void for_each_child(const Pattern& pattern, const Visit& visit) {
    if (pattern.op == Op::member) visit(pattern.value());
    for (const Pattern& member : pattern.members) visit(member);
    for (const Pattern& item : pattern.items) visit(item);
  }

  static Node push(RigidPart& part, Symbol symbol, const Pattern* origin, Node jump) {
    part.symbols.push_back(symbol);
    part.origins.push_back(origin);
    part.jumps.push_back(jump);
    return static_cast<Node>(part.symbols.size() - 1);
  }

  void append(RigidPart& part, const Pattern& pattern, std::size_t depth) {
    const bool rigid = is_rigid_node(pattern);
    const Node label = push(part, rigid ? pattern.symbol : kHole, &pattern, 0);
    if (rigid) {
      if (!pattern.absent.empty() || label_of(pattern).op == Op::qualified_name) part.is_whole = false;
      for_each_child(pattern, [&](const Pattern& child) { append(part, child, depth + 1); });
    } else if (pattern.op != Op::any && pattern.op != Op::variable) {
      part.is_whole = false;
      collect(pattern, depth, false);
    }
    const Node bar = push(part, rigid ? kBar : kHoleBar, nullptr, label - 1);
    part.jumps[label] = bar + 1;
  }
};

}  // namespace

const Pattern& label_of(const Pattern& pattern) { return pattern.operands.empty() ? pattern : pattern.operands[0]; }

std::vector<RigidPart> rigid_parts(const Pattern& pattern) {
  Collector collector;
  collector.collect(pattern, 0, true);
  return std::move(collector.parts);
}

bool RigidPart::confirm(const Tree& tree, Node node, Repeats<Tree>& repeats) const {
  std::array<Node, kMaxVariables> values;  // Only those in `bound` are set.
  VariableSet bound = 0;
  for (std::size_t at = 0; at < symbols.size(); ++at) {
    const Pattern* origin = origins[at];
    if (symbols[at] != kHole) {
      if (origin != nullptr && !tree.has_text(node, label_of(*origin))) return false;
      ++node;
      continue;
    }
    if ((tree.kind(node) == Kind::key) != (origin->op == Op::member)) return false;
    if (origin->op == Op::variable) {
      if ((bound & origin->binds) != 0 && !repeats.equal(values[origin->variable], node)) return false;
      values[origin->variable] = node;
      bound |= origin->binds;
    }
    node = tree.after(node);
    ++at;
  }
  return true;
}

}  // namespace barq::engine
