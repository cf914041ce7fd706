#include "query/store/lookup.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Node;
using engine::Requirement;

constexpr std::size_t kLongestWord = 16;

// How far below the match's root a requirement stands.
struct Depth {
  std::size_t levels = 0;
  bool or_deeper = false;
};

// One way to find a requirement: a range of the suffix array, or a test to try on each label of a kind.
struct LabelProbe {
  Depth depth;
  std::pair<Node, Node> ranks = {};
  const Requirement* test = nullptr;
};

// A required part that is not yet read: a probe for each alternative, and about how many nodes they will give.
struct Lookup {
  std::vector<LabelProbe> probes;
  std::size_t cost = 0;

  void add_alternative(const Lookup& other) {
    probes.insert(probes.end(), other.probes.begin(), other.probes.end());
    cost += other.cost;
  }
};

class LookupPlanner {
 public:
  LookupPlanner(const Segment& segment, const Vocabulary& vocabulary) : segment_(segment), vocabulary_(vocabulary) {}

  void collect(const Requirement& required, Depth depth, std::vector<Lookup>& lookups) {
    switch (required.type) {
      case Requirement::Type::nothing: return;
      case Requirement::Type::label: return collect_word(required, depth, lookups);
      case Requirement::Type::test: return lookups.push_back(test_lookup(required, depth));
      case Requirement::Type::any_of: return collect_alternatives(required, depth, lookups);
      case Requirement::Type::at_or_below: return collect(required.parts[0], {depth.levels, true}, lookups);
      case Requirement::Type::all_of:
        for (const Requirement& part : required.parts) collect(part, depth, lookups);
        return;
      case Requirement::Type::parent:
        collect_word(required, depth, lookups);
        if (required.name().type != Requirement::Type::label) collect(required.name(), depth, lookups);
        for (const Requirement& child : required.children())
          collect(child, {depth.levels + 1, depth.or_deeper}, lookups);
        return;
    }
  }

  Lookup word_lookup(engine::Letters word, Depth depth) const {
    const LabelProbe probe{depth, segment_.ranks_of(word)};
    return {{probe}, probe.ranks.second - probe.ranks.first};
  }

  RequiredPart read(const Lookup& lookup) const {
    RequiredPart part;
    for (const LabelProbe& probe : lookup.probes) {
      Occurrences& found = part.emplace_back(Occurrences{{}, probe.depth.levels, probe.depth.or_deeper});
      const auto add = [&](std::pair<Node, Node> ranks) {
        for (Node rank = ranks.first; rank < ranks.second; ++rank) found.nodes.push_back(segment_.suffix(rank));
      };
      add(probe.ranks);
      for_each_tested_range(probe, [&](Kind kind, std::uint32_t first, std::uint32_t end) {
        const auto scalars = segment_.has_untyped_scalars() ? engine::Scalars::untyped : engine::Scalars::typed;
        const Kind read_as = is_scalar(kind) ? kind : Kind::string;
        for (std::uint32_t label = first; label < end; ++label) {
          if (vocabulary_.passes(*probe.test->origin, read_as, label, scalars)) {
            add(segment_.ranks_of({&label, 1}));
          }
        }
      });
      engine::sort_unique(found.nodes);
    }
    return part;
  }

 private:
  void collect_word(const Requirement& required, Depth depth, std::vector<Lookup>& lookups) {
    word_.clear();
    spell(required);
    if (!word_.empty()) lookups.push_back(word_lookup(word_, depth));
  }

  // Appends the labels that must follow each other from this node on. Returns whether they are its whole subtree.
  bool spell(const Requirement& required) {
    if (required.type != Requirement::Type::label && required.type != Requirement::Type::parent) return false;
    const auto label = vocabulary_.label_for(*required.origin);
    note_shortcut(engine::Shortcut::longest_word_looked_up, label && word_.size() == kLongestWord);
    if (!label || word_.size() == kLongestWord) return false;
    word_.push_back(*label);
    if (required.type == Requirement::Type::label) return true;
    for (const Requirement& child : required.children().first(required.leading_children)) {
      if (!spell(child)) return false;
    }
    return required.fixes_all_children();
  }

  template <class Visit>
  void for_each_tested_range(const LabelProbe& probe, const Visit& visit) const {
    if (probe.test == nullptr) return;
    const Dictionary& dictionary = segment_.dictionary();
    const auto visit_kind = [&](Kind kind) { visit(kind, dictionary.first_of(kind), dictionary.end_of(kind)); };
    if (probe.test->kind != Kind::bar) return visit_kind(probe.test->kind);
    const bool is_numeric = tested_kind(*probe.test->origin) == Kind::number;
    if (is_numeric) visit_kind(Kind::number);
    if (!is_numeric || segment_.has_untyped_scalars()) visit_kind(Kind::string);
  }

  // How many nodes pass is not known beforehand, so a test is taken to cost more than its labels alone.
  Lookup test_lookup(const Requirement& test, Depth depth) const {
    const LabelProbe probe{depth, {}, &test};
    Lookup lookup{{probe}, 1};
    for_each_tested_range(
        probe, [&](Kind, std::uint32_t first, std::uint32_t end) { lookup.cost += 2 * std::size_t{end - first}; });
    return lookup;
  }

  void collect_alternatives(const Requirement& any_of, Depth depth, std::vector<Lookup>& lookups) {
    Lookup any;
    for (const Requirement& branch : any_of.parts) {
      std::vector<Lookup> own;
      collect(branch, depth, own);
      if (own.empty()) return;
      any.add_alternative(*std::ranges::min_element(own, {}, &Lookup::cost));
    }
    lookups.push_back(std::move(any));
  }

  const Segment& segment_;
  const Vocabulary& vocabulary_;
  std::vector<std::uint32_t> word_;
};

}  // namespace

std::vector<RequiredPart> find_rarest_parts(const Segment& segment, const Vocabulary& vocabulary,
                                            const Requirement& required) {
  LookupPlanner planner(segment, vocabulary);
  std::vector<Lookup> lookups;
  planner.collect(required, {}, lookups);
  std::ranges::stable_sort(lookups, {}, &Lookup::cost);
  std::vector<RequiredPart> parts;
  if (lookups.empty()) return parts;
  if (lookups[0].cost <= segment.nodes() / 4 + 64) parts.push_back(planner.read(lookups[0]));
  if (!parts.empty() && lookups.size() > 1 && lookups[1].cost <= 2 * lookups[0].cost)
    parts.push_back(planner.read(lookups[1]));
  note_shortcut(engine::Shortcut::nothing_rare_to_look_up, parts.empty());
  note_shortcut(engine::Shortcut::two_parts_looked_up, parts.size() == 2);
  return parts;
}

std::vector<RequiredPart> find_rarest_literals(const Segment& segment, const Vocabulary& vocabulary,
                                               const RequiredLiterals& literals) {
  constexpr std::size_t kSpareLiterals = 4;
  const LookupPlanner planner(segment, vocabulary);
  std::vector<Lookup> lookups;
  for (const Alternatives& clause : literals.clauses) {
    Lookup& any = lookups.emplace_back();
    for (const Requirement* literal : clause) {
      const std::uint32_t label = vocabulary.label_for(*literal);
      any.add_alternative(planner.word_lookup({&label, 1}, {}));
    }
  }
  std::ranges::stable_sort(lookups, {}, &Lookup::cost);
  std::vector<RequiredPart> parts;
  for (const Lookup& lookup : lookups) {
    if (parts.size() == literals.misses + kSpareLiterals || lookup.cost > segment.nodes() / 256 + 64) break;
    note_shortcut(engine::Shortcut::literals_looked_up);
    parts.push_back(planner.read(lookup));
  }
  return parts;
}

bool has_literals(const Vocabulary& vocabulary, const RequiredLiterals& literals) {
  const auto is_absent = [&](const Requirement* literal) {
    return vocabulary.label_for(*literal) == Vocabulary::kAbsent;
  };
  const auto missing = std::ranges::count_if(
      literals.clauses, [&](const auto& clause) { return std::ranges::all_of(clause, is_absent); });
  return static_cast<std::size_t>(missing) <= literals.misses;
}

}  // namespace barq::query
