// A pattern as the matchers see it: a tree of operations, free of any syntax.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/symbol.hpp"

namespace re2 {
class RE2;
}

namespace barq::engine {

using VariableSet = std::uint64_t;
constexpr std::size_t kMaxVariables = 64;
constexpr VariableSet only(std::size_t variable) { return VariableSet{1} << variable; }

enum class Op : std::uint8_t {
  any,
  variable,
  literal,     // A string, boolean or null: `kind` and `text`.
  comparison,  // With the number or string in `text`. A number literal is a comparison for equality.
  regex,
  type,
  qualified_name,  // The local name in `text`, and a prefix or URI in `qualifier`.
  either,
  both,
  negation,
  deep,
  member,  // Operands: key and value.
  container,
};

enum class Relation : std::uint8_t { less, less_equal, equal, greater_equal, greater };

// A run of items with no gap inside.
struct Segment {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  bool at_start = false;
  bool at_end = false;
};

struct Pattern {
  Op op = Op::any;
  Kind kind = Kind::bar;
  Relation relation = Relation::equal;
  bool by_uri = false;
  bool open = false;       // Other members are allowed.
  bool unordered = false;  // The items are matched like the members of an open object.
  std::uint32_t variable = 0;
  std::uint32_t offset = 0;  // Where it was written, for messages.
  std::string text;
  std::string qualifier;
  std::shared_ptr<const re2::RE2> regex;
  std::vector<Pattern> operands;  // An element has one, its name.
  std::vector<Pattern> members;
  std::vector<Pattern> absent;
  std::vector<Pattern> items;
  std::vector<char> gaps;  // gaps[i]: any siblings may stand before item i; the last entry is for the end.

  // The rest is filled in by `analyse`.
  std::uint32_t id = 0;
  std::uint32_t nodes = 1;
  Symbol symbol = kBar;        // The symbol of every node that matches, if there is one.
  VariableSet binds = 0;       // Variables outside any negation.
  VariableSet mentions = 0;    // All variables.
  VariableSet repeated = 0;    // Those that occur more than once.
  bool elastic = false;        // It can match subtrees of more than `nodes` nodes.
  bool plain = false;          // It matches one subtree, up to equality, and nothing else.
  bool rival_members = false;  // Two members could want the same member of a node.
  std::vector<Segment> segments;

  const Pattern& key() const { return operands[0]; }
  const Pattern& value() const { return operands[1]; }
  const Pattern& name() const { return operands[0]; }
  bool has_gaps() const { return unordered || segments.size() != 1 || !segments[0].at_start || !segments[0].at_end; }
  std::span<const Pattern> items_of(Segment segment) const { return {items.data() + segment.first, segment.count}; }

  // Whether it is a key or name that fixes the local name to `text`.
  bool is_fixed_name() const { return op == Op::qualified_name || (op == Op::literal && kind == Kind::string); }
};

template <class P, class Visit>
void for_each_part(P& pattern, const Visit& visit) {
  for (auto* list : {&pattern.operands, &pattern.members, &pattern.absent, &pattern.items}) {
    for (auto& part : *list) visit(part);
  }
}

// Fills in the derived fields, numbering the parts from `next_id` on. Ids must differ within one set of rules.
void analyse(Pattern& pattern, std::uint32_t& next_id);

// Whether a comparison, regex or type test accepts a scalar. Only XML strings also read as numbers.
bool passes_test(const Pattern& test, Kind kind, std::string_view text, bool is_xml);

}  // namespace barq::engine
