#include "frontends/index/lookup.hpp"

#include <algorithm>

namespace barq::front {
namespace {

using engine::Kind;
using engine::Node;
using engine::Op;
using engine::Pattern;

constexpr std::size_t kLongestWord = 16;

// One way to find a part: a range of the suffix array, or a test to try on each label of a kind.
struct Probe {
  std::pair<Node, Node> ranks;
  const Pattern* test = nullptr;
  Kind named = Kind::bar;
  std::size_t depth = 0;
  bool or_deeper = false;
};

struct Lead {
  std::vector<Probe> probes;
  std::size_t cost = 0;
};

class Finder {
 public:
  Finder(const Segment& segment, const Vocabulary& vocabulary) : segment_(segment), vocabulary_(vocabulary) {}

  // `place` says where the pattern stands.
  void collect(const Pattern& pattern, Probe place, std::vector<Lead>& leads) {
    if (vocabulary_.label_for(pattern)) {
      word_.clear();
      spell(pattern);
      leads.push_back(look_up(word_, place));
    }
    if (pattern.op == Op::regex || pattern.op == Op::comparison) leads.push_back(test_lead(pattern, place));
    if (pattern.op == Op::either) collect_either(pattern, place, leads);
    if (pattern.op == Op::both || pattern.op == Op::deep) {
      place.or_deeper = place.or_deeper || (pattern.op == Op::deep && place.named == Kind::bar);
      for (const Pattern& operand : pattern.operands) collect(operand, place, leads);
    }
    if ((pattern.op != Op::member && pattern.op != Op::container) || place.named != Kind::bar) return;
    if (!pattern.operands.empty() && !pattern.name().is_fixed_name()) {
      collect(pattern.name(),
              {{}, nullptr, pattern.op == Op::member ? Kind::key : Kind::element, place.depth, place.or_deeper}, leads);
    }
    ++place.depth;
    if (pattern.op == Op::member) collect(pattern.value(), place, leads);
    for (const Pattern& member : pattern.members) collect(member, place, leads);
    for (const Pattern& item : pattern.items) collect(item, place, leads);
  }

  Lead look_up(engine::Letters word, Probe probe) const {
    probe.ranks = segment_.ranks_of(word);
    return {{probe}, probe.ranks.second - probe.ranks.first};
  }

  Clue follow(const Lead& lead) const {
    Clue clue;
    for (const Probe& probe : lead.probes) {
      Occurrences& found = clue.emplace_back(Occurrences{{}, probe.depth, probe.or_deeper});
      const auto add = [&](std::pair<Node, Node> ranks) {
        for (Node rank = ranks.first; rank < ranks.second; ++rank) found.nodes.push_back(segment_.suffix(rank));
      };
      add(probe.ranks);
      for_each_tested_range(probe, [&](Kind kind, std::uint32_t first, std::uint32_t end) {
        for (std::uint32_t label = first; label < end; ++label) {
          if (vocabulary_.passes(*probe.test, is_scalar(kind) ? kind : Kind::string, label, segment_.has_xml()))
            add(segment_.ranks_of({&label, 1}));
        }
      });
      engine::sort_unique(found.nodes);
    }
    return clue;
  }

 private:
  // Appends the labels that must follow each other from this node on. Returns whether they are its whole subtree.
  bool spell(const Pattern& pattern) {
    const auto label = vocabulary_.label_for(pattern);
    if (!label || word_.size() == kLongestWord) return false;
    word_.push_back(*label);
    if (pattern.op == Op::member) return spell(pattern.value());
    if (pattern.op != Op::container) return true;
    if (pattern.open || pattern.unordered || pattern.members.size() > 1) return false;
    if (!pattern.members.empty() && !spell(pattern.members[0])) return false;
    for (std::size_t item = 0; item < pattern.items.size(); ++item) {
      if (pattern.gaps[item] || !spell(pattern.items[item])) return false;
    }
    return !pattern.gaps.back();
  }

  template <class Visit>
  void for_each_tested_range(const Probe& probe, const Visit& visit) const {
    if (probe.test == nullptr) return;
    const Dictionary& dictionary = segment_.dictionary();
    const auto visit_kind = [&](Kind kind) { visit(kind, dictionary.first_of(kind), dictionary.end_of(kind)); };
    if (probe.named != Kind::bar) return visit_kind(probe.named);
    if (probe.test->kind == Kind::number) visit_kind(Kind::number);
    if (probe.test->kind != Kind::number || segment_.has_xml()) visit_kind(Kind::string);
  }

  // How many nodes pass is not known beforehand, so a test is taken to cost more than its labels alone.
  Lead test_lead(const Pattern& test, Probe probe) const {
    probe.test = &test;
    Lead lead{{probe}, 1};
    for_each_tested_range(
        probe, [&](Kind, std::uint32_t first, std::uint32_t end) { lead.cost += 2 * std::size_t{end - first}; });
    return lead;
  }

  void collect_either(const Pattern& pattern, const Probe& place, std::vector<Lead>& leads) {
    Lead any;
    for (const Pattern& branch : pattern.operands) {
      std::vector<Lead> own;
      collect(branch, place, own);
      if (own.empty()) return;
      const Lead& best = *std::ranges::min_element(own, {}, &Lead::cost);
      any.probes.insert(any.probes.end(), best.probes.begin(), best.probes.end());
      any.cost += best.cost;
    }
    leads.push_back(std::move(any));
  }

  const Segment& segment_;
  const Vocabulary& vocabulary_;
  std::vector<std::uint32_t> word_;
};

}  // namespace

std::vector<Clue> rarest_clues(const Segment& segment, const Vocabulary& vocabulary, const Pattern& pattern) {
  Finder finder(segment, vocabulary);
  std::vector<Lead> leads;
  finder.collect(pattern, {}, leads);
  std::ranges::stable_sort(leads, {}, &Lead::cost);
  std::vector<Clue> clues;
  if (!leads.empty() && leads[0].cost <= segment.nodes() / 4 + 64) clues.push_back(finder.follow(leads[0]));
  if (!clues.empty() && leads.size() > 1 && leads[1].cost <= 2 * leads[0].cost)
    clues.push_back(finder.follow(leads[1]));
  return clues;
}

std::vector<Clue> literal_clues(const Segment& segment, const Vocabulary& vocabulary,
                                const query::RequiredLiterals& literals) {
  constexpr std::size_t kSpareClues = 4;
  const Finder finder(segment, vocabulary);
  std::vector<Lead> leads;
  for (const query::Alternatives& clause : literals.clauses) {
    Lead& any = leads.emplace_back();
    for (const query::Literal& literal : clause) {
      const std::uint32_t label = *vocabulary.label_for(*literal.pattern);
      const Lead lead = finder.look_up({&label, 1}, {});
      any.probes.push_back(lead.probes[0]);
      any.cost += lead.cost;
    }
  }
  std::ranges::stable_sort(leads, {}, &Lead::cost);
  std::vector<Clue> clues;
  for (const Lead& lead : leads) {
    if (clues.size() == literals.misses + kSpareClues || lead.cost > segment.nodes() / 256 + 64) break;
    clues.push_back(finder.follow(lead));
  }
  return clues;
}

bool has_literals(const Vocabulary& vocabulary, const query::RequiredLiterals& literals) {
  const auto is_absent = [&](const query::Literal& literal) {
    return vocabulary.label_for(*literal.pattern) == Vocabulary::kAbsent;
  };
  const auto missing = std::ranges::count_if(
      literals.clauses, [&](const auto& clause) { return std::ranges::all_of(clause, is_absent); });
  return static_cast<std::size_t>(missing) <= literals.misses;
}

}  // namespace barq::front
