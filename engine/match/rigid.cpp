#include "engine/match/rigid.hpp"

#include <array>

#include "engine/match/label_tests.hpp"

namespace barq::engine {
namespace {

bool is_rigid_node(const Requirement& required) {
  if (required.type == Requirement::Type::label) return true;
  return required.type == Requirement::Type::parent && required.symbol() != kBar && required.fixes_all_children();
}

// Equal symbols do not prove equal text. An object or array has none.
bool has_label_of(const Tree& tree, Node node, const Pattern& origin) {
  if (origin.op() == Op::literal) return has_text(tree, node, origin);
  return origin.name() == nullptr || has_text(tree, node, *origin.name());
}

class PartFinder {
 public:
  std::vector<RigidPart> parts;

  void find_in(const Requirement& required, std::size_t depth, bool is_root) {
    if (is_rigid_node(required)) {
      RigidPart part;
      part.depth = depth;
      part.is_whole = is_root;
      append(part, required, depth);
      parts.push_back(std::move(part));
      return;
    }
    switch (required.type) {
      case Requirement::Type::all_of:
        for (const Requirement& part : required.parts) find_in(part, depth, false);
        return;
      case Requirement::Type::parent:
        for (const Requirement& child : required.children()) find_in(child, depth + 1, false);
        return;
      case Requirement::Type::nothing:
      case Requirement::Type::label:
      case Requirement::Type::test:
      case Requirement::Type::any_of:
      case Requirement::Type::at_or_below: return;
    }
  }

 private:
  static Node push(RigidPart& part, Symbol symbol, const Pattern* origin, Node jump) {
    part.symbols.push_back(symbol);
    part.origins.push_back(origin);
    part.jumps.push_back(jump);
    return static_cast<Node>(part.symbols.size() - 1);
  }

  void append(RigidPart& part, const Requirement& required, std::size_t depth) {
    const bool is_rigid = is_rigid_node(required);
    const Node label = push(part, is_rigid ? required.symbol() : kHole, required.origin, 0);
    if (!required.is_sufficient) part.is_whole = false;
    if (is_rigid && required.type == Requirement::Type::parent) {
      if (required.name().type == Requirement::Type::label && !required.name().is_sufficient) part.is_whole = false;
      for (const Requirement& child : required.children()) append(part, child, depth + 1);
    } else if (!is_rigid && required.type != Requirement::Type::nothing) {
      part.is_whole = false;
      find_in(required, depth, false);
    }
    const Node bar = push(part, is_rigid ? kBar : kHoleBar, nullptr, label - 1);
    part.jumps[label] = bar + 1;
  }
};

}  // namespace

std::vector<RigidPart> rigid_parts(const Requirement& required) {
  PartFinder finder;
  finder.find_in(required, 0, true);
  return std::move(finder.parts);
}

bool RigidPart::confirm(const Tree& tree, Node node, Repeats<Tree>& repeats) const {
  std::array<Node, kMaxVariables> values;  // Only those in `bound` are set.
  VariableSet bound = 0;
  for (std::size_t at = 0; at < symbols.size(); ++at) {
    const Pattern* origin = origins[at];
    if (symbols[at] != kHole) {
      if (origin != nullptr && !has_label_of(tree, node, *origin)) return false;
      ++node;
      continue;
    }
    if ((tree.kind(node) == Kind::key) != (origin->op() == Op::member)) return false;
    if (origin->op() == Op::variable) {
      const std::uint32_t variable = origin->as<form::Variable>().number;
      if ((bound & origin->facts.binds) != 0 && !repeats.equal(values[variable], node)) return false;
      values[variable] = node;
      bound |= origin->facts.binds;
    }
    node = tree.after(node);
    ++at;
  }
  return true;
}

}  // namespace barq::engine
