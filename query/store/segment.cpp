#include "query/store/segment.hpp"

#include "engine/base/shortcuts.hpp"
#include "engine/io/bytes.hpp"
#include "engine/match/top_down_bind.hpp"

template class barq::engine::TopDown<barq::query::SegmentView>;

namespace barq::query {

using engine::Kind;
using engine::Node;
using engine::Op;
using engine::Pattern;

engine::Section section_of(const SegmentEntry& entry, const engine::CheckedBytes& bytes, Part part) {
  const Range range = entry.parts[static_cast<std::size_t>(part)];
  return {&bytes, range.offset, range.size};
}

Segment::Segment(const SegmentEntry& entry, const engine::CheckedBytes& bytes, const Dictionary& dictionary,
                 bool compact)
    : nodes_(entry.nodes), compact_(compact), has_untyped_scalars_(entry.has_untyped_scalars), dictionary_(dictionary) {
  const auto section = [&](Part part) { return section_of(entry, bytes, part); };
  labels_ = {section(Part::label_codes), section(Part::common_labels), section(Part::rare_labels)};
  for (engine::ByteReader in(section(Part::namespaces).view()); !in.rest().empty();)
    namespaces_.push_back({in.text(), in.text()});
  node_namespaces_ = engine::PackedArray(section(Part::node_namespaces));
  if (compact) {
    shape_ = {section(Part::shape_bits), section(Part::shape_blocks), section(Part::shape_groups),
              section(Part::shape_samples)};
  } else {
    sizes_ = engine::PackedArray(section(Part::sizes));
    suffixes_ = engine::PackedArray(section(Part::suffixes));
    repeats_ = engine::PackedArray(section(Part::repeats));
  }
}

// Most nodes are leaves or the keys of leaves, which their labels show without the succinct shape.
inline Node Segment::after_in_compact(Node node) const {
  const auto is_leaf = [&](Node at) { return labels_[at] >= dictionary_.first_of(Kind::string); };
  if (is_leaf(node)) return node + 1;
  if (dictionary_.kind(labels_[node]) == Kind::key && is_leaf(node + 1)) return node + 2;
  return shape_.after(node);
}

Node Segment::after(Node node) const {
  const Node end = compact_ ? after_in_compact(node) : node + sizes_[node];
  if (end <= node || end > nodes_) throw engine::Damaged("a subtree leads outside its segment");
  return end;
}

const engine::Namespace* Segment::name_space(Node node) const {
  const std::uint32_t number = node_namespaces_[node];
  if (number > namespaces_.size()) throw engine::Damaged("a namespace is unknown");
  return number == 0 ? nullptr : &namespaces_[number - 1];
}

std::pair<Node, Node> Segment::ranks_of(engine::Letters word) const {
  return engine::suffix_range(
      word, nodes_, [&](std::size_t node) { return labels_[node]; }, [&](Node rank) { return suffixes_[rank]; });
}

Vocabulary::Vocabulary(const Dictionary& dictionary, const Plan& plan) : dictionary_(dictionary) {
  for (const Route& route : plan.routes()) learn(route.rule->pattern, Kind::bar);
}

// `named` is the kind of node whose name the pattern is tried on, or a bar if it is tried on a value.
void Vocabulary::learn(const Pattern& pattern, Kind named) {
  constexpr std::size_t kMostRememberedTests = 32;
  if (parts_.size() <= pattern.facts.id) parts_.resize(pattern.facts.id + 1);
  for_each_part(pattern, [&](const Pattern& part, engine::Role role) {
    switch (role) {
      case engine::Role::same_node: return learn(part, named);
      case engine::Role::name: return learn(part, pattern.op() == Op::member ? Kind::key : Kind::element);
      case engine::Role::child: return learn(part, Kind::bar);
    }
  });
  Meaning& meaning = parts_[pattern.facts.id];
  const Pattern* const name = pattern.name();
  if (pattern.op() == Op::literal || pattern.op() == Op::qualified_name) {
    const Kind kind = named == Kind::bar ? pattern.as<engine::form::Literal>().kind : named;
    meaning.label = dictionary_.find(kind, pattern.label()).value_or(kAbsent);
  } else if (name != nullptr && name->is_fixed_name()) {
    meaning.label = parts_[name->facts.id].label;
  } else if (name == nullptr && pattern.op() == Op::container) {
    meaning.label = dictionary_.find(pattern.container().kind, {}).value_or(kAbsent);
  } else if (pattern.op() == Op::regex || pattern.op() == Op::comparison) {
    ++tests_;
    note_shortcut(engine::Shortcut::test_not_remembered, tests_ > kMostRememberedTests);
    if (tests_ <= kMostRememberedTests) meaning.verdicts = std::vector<std::atomic<std::uint8_t>>(dictionary_.size());
  }
}

bool Vocabulary::passes(const Pattern& test, Kind kind, std::uint32_t label, engine::Scalars scalars) const {
  const bool is_untyped = scalars == engine::Scalars::untyped;
  // The text may have to be expanded first, so it is asked for only if the kinds do not decide.
  const auto compute = [&] {
    const Kind wanted = tested_kind(test);
    const bool may_read_as_number = is_untyped && kind == Kind::string && wanted == Kind::number;
    if (!may_read_as_number && (kind != wanted || test.op() == Op::type)) return kind == wanted;
    return passes_test(test, kind, dictionary_.text(label), scalars);
  };
  auto& verdicts = parts_[test.facts.id].verdicts;
  if (label >= verdicts.size()) return compute();
  const int shift = is_untyped ? 2 : 0;
  int known = verdicts[label].load(std::memory_order_relaxed) >> shift;
  if ((known & 1) == 0) {
    known = compute() ? 3 : 1;
    verdicts[label].fetch_or(static_cast<std::uint8_t>(known << shift), std::memory_order_relaxed);
  }
  return (known & 2) != 0;
}

}  // namespace barq::query
