// A segment of a mapped index, and its forest as the matchers see it.
#pragma once

#include "engine/index/dfuds.hpp"
#include "engine/index/packed.hpp"
#include "engine/index/suffix_array.hpp"
#include "engine/match/top_down.hpp"
#include "query/store/catalog.hpp"
#include "query/store/dictionary.hpp"

namespace barq::query {

// Nodes are numbered in document order, with no bars between them. Any number of threads may use a segment at once.
class Segment {
 public:
  Segment(const SegmentEntry& entry, const engine::CheckedBytes& bytes, const Dictionary& dictionary, bool compact);

  engine::Node nodes() const { return nodes_; }
  bool is_compact() const { return compact_; }
  bool has_untyped_scalars() const { return has_untyped_scalars_; }
  const Dictionary& dictionary() const { return dictionary_; }

  std::uint32_t label(engine::Node node) const { return labels_[node]; }
  engine::Node after(engine::Node node) const;
  const engine::Namespace* name_space(engine::Node node) const;

  // These three are for a full index only.
  std::uint32_t repeat(engine::Node node) const { return repeats_[node]; }
  std::pair<engine::Node, engine::Node> ranks_of(engine::Letters word) const;
  engine::Node suffix(engine::Node rank) const { return suffixes_[rank]; }

 private:
  engine::Node after_in_compact(engine::Node node) const;

  engine::Node nodes_;
  bool compact_;
  bool has_untyped_scalars_;
  const Dictionary& dictionary_;
  engine::SkewedArray labels_;
  std::vector<engine::Namespace> namespaces_;
  engine::PackedArray node_namespaces_;
  engine::PackedArray sizes_;
  engine::PackedArray suffixes_;
  engine::PackedArray repeats_;
  engine::Dfuds shape_;
};

engine::Section section_of(const SegmentEntry& entry, const engine::CheckedBytes& bytes, Part part);

// What a plan's literals and tests come to in one segment. Any number of threads may use it at once.
class Vocabulary {
 public:
  static constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

  Vocabulary(const Dictionary& dictionary, const Plan& plan);

  // The label that a node must have to match, kAbsent if no node has it, or nothing if many will do.
  std::optional<std::uint32_t> label_for(const engine::Pattern& pattern) const {
    return parts_[pattern.facts.id].label;
  }
  // The same for a required label, which may come from a path, and then has no pattern.
  std::uint32_t label_for(const engine::Requirement& label) const {
    return label.origin != nullptr ? *label_for(*label.origin)
                                   : dictionary_.find(label.kind, label.text).value_or(kAbsent);
  }
  bool passes(const engine::Pattern& test, engine::Kind kind, std::uint32_t label, engine::Scalars scalars) const;

 private:
  struct Meaning {
    std::optional<std::uint32_t> label;
    // A test is tried once for each label: two bits say whether it was and how it went, for typed and for untyped
    // scalars.
    mutable std::vector<std::atomic<std::uint8_t>> verdicts;
  };

  void learn(const engine::Pattern& pattern, engine::Kind named);

  const Dictionary& dictionary_;
  std::vector<Meaning> parts_;
  std::size_t tests_ = 0;
};

class SegmentView {
 public:
  using Node = engine::Node;
  using Kind = engine::Kind;

  SegmentView(const Segment& segment, const Vocabulary& vocabulary, engine::Scalars scalars)
      : segment_(segment), vocabulary_(vocabulary), scalars_(scalars) {}

  Kind kind(Node node) const { return segment_.dictionary().kind(segment_.label(node)); }
  Node after(Node node) const { return segment_.after(node); }
  Node children_end(Node node) const { return after(node); }
  std::uint32_t size(Node node) const { return after(node) - node; }
  std::string_view text(Node node) const { return segment_.dictionary().text(segment_.label(node)); }
  const engine::Namespace* name_space(Node node) const { return segment_.name_space(node); }
  engine::Scalars scalars() const { return scalars_; }
  bool has_repeats() const { return !segment_.is_compact(); }
  std::uint32_t repeat(Node node) const { return segment_.repeat(node); }

  bool has_text(Node node, const engine::Pattern& literal) const {
    return vocabulary_.label_for(literal) == segment_.label(node);
  }
  bool may_match(Node node, const engine::Pattern& pattern) const {
    const auto label = vocabulary_.label_for(pattern);
    return !label || *label == segment_.label(node);
  }
  static bool may_equal(engine::Subject /*subject*/, Node /*node*/) { return true; }
  static bool may_have_equal_children(Node /*container*/) { return true; }
  bool passes(const engine::Pattern& test, Kind kind, Node node) const {
    return vocabulary_.passes(test, kind, segment_.label(node), scalars_);
  }

 private:
  const Segment& segment_;
  const Vocabulary& vocabulary_;
  engine::Scalars scalars_;
};

}  // namespace barq::query

extern template class barq::engine::TopDown<barq::query::SegmentView>;
