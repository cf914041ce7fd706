#include "query/streaming/strands.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"
#include "query/paths/streamability.hpp"

namespace barq::query {

using engine::Kind;
using engine::Node;
using engine::Tree;

namespace {

// Filters with `..` in them add strands at every level. Past this many for each rule, holding the value costs less.
constexpr std::size_t kMostStrands = 64;

void copy_without_content(const Tree& from, Node value, Tree& into) {
  into.append_copy(from, value, value + 1);
  into.close(0);
}

}  // namespace

void Probe::add(const std::shared_ptr<const Gate>& gate, Sighting seen) {
  const auto same = std::ranges::find(entries.rbegin(), entries.rend(), gate, &Entry::gate);
  if (same == entries.rend()) return entries.push_back({gate, std::move(seen)});
  same->seen.count += seen.count;
}

bool Strand::takes(std::uint64_t position) const { return !goes_by_position() || takes_position(selector(), position); }

void Strand::follow(PathEvaluator& evaluator, const Tree& tree, Node child, PathEvaluator::Visit visit) const {
  evaluator.renew();
  if (descends || goes_by_position() || evaluator.takes(selector(), child))
    evaluator.select(segments.subspan(descends ? 0 : 1), value_of_child(tree, child), visit);
}

const RequiredLiterals& Strand::literals() const {
  static const RequiredLiterals none;
  return probe ? none : route->path_literals->of_last(segments.size());
}

Strands::Strands(const Plan& plan, const Tree& header, const Strands* outer)
    : header_(header),
      value_(value_of_child(header, 0)),
      depth_(outer == nullptr ? 0 : outer->depth_ + 1),
      keeps_path_order_(plan.keeps_path_order()),
      awaits_filter_(outer != nullptr && outer->awaits_filter_),
      is_anchor_(outer != nullptr && outer->is_anchor_) {
  if (header.kind(value_) == Kind::element) return;
  if (outer != nullptr) {
    for (const Strand& strand : outer->strands_) inherit(strand);
  } else {
    for (const Route* route : plan.path_routes()) {
      needs_whole_value_ = needs_whole_value_ || uses_record(*route->rule->options.at);
      arrive({route, route->rule->options.at->segments});
    }
  }
  if (strands_.size() > kMostStrands * plan.path_routes().size()) needs_whole_value_ = true;
  note_shortcut(engine::Shortcut::value_held_for_path, needs_whole_value_);
}

void Strands::inherit(const Strand& outer) {
  if (outer.descends) return arrive(outer);
  const Selector& selector = outer.selector();
  if (selector.type == Selector::Type::name && header_.text(0) != selector.name) return;
  Strand inner = outer;
  inner.segments = outer.segments.subspan(1);
  if (selector.is_by_position() || selector.filter) {
    Undecided& undecided = undecided_.emplace_back(Undecided{outer, std::make_shared<Gate>(outer.gate)});
    inner.gate = undecided.gate;
    if (selector.filter) {
      awaits_filter_ = awaits_filter_ || !outer.probe;
      for (const FilterQuery& query : selector.filter->queries) {
        undecided.probes.push_back(std::make_shared<Probe>(Probe{&query}));
        arrive({outer.route, query.path.segments, outer.gate, undecided.probes.back()});
      }
    }
  }
  arrive(std::move(inner));
}

void Strands::arrive(Strand strand) {
  strand.descends = false;
  if (strand.segments.empty()) {
    if (strand.probe && strand.probe->query->needs_equality) needs_whole_value_ = true;
    return (strand.probe ? probe_ends_ : ends_).push_back(std::move(strand));
  }
  if (!can_stream(strand)) {
    needs_whole_value_ = true;
    return;
  }
  const PathSegment& segment = strand.segments[0];
  if (segment.selectors[0].applies_to(header_.kind(value_))) {
    Strand selecting = strand;
    selecting.has_descended = strand.has_descended || segment.is_descendant;
    if (segment.is_descendant && keeps_path_order_ && !strand.probe) {
      selecting.anchor = depth_;
      is_anchor_ = true;
    }
    add_strand(std::move(selecting));
  }
  strand.descends = true;
  if (segment.is_descendant) add_strand(std::move(strand));
}

void Strands::add_strand(Strand strand) {
  strand.number = static_cast<std::uint32_t>(strands_.size() + 1);
  strands_.push_back(std::move(strand));
}

bool Strands::can_stream(const Strand& strand) const {
  const PathSegment& segment = strand.segments[0];
  const bool is_for_pattern = !strand.probe && !strand.route->rule->is_path;
  if (repeats_descent(strand.segments, strand.has_descended, is_for_pattern)) return false;
  const auto applies = [&](const Selector& selector) { return selector.applies_to(header_.kind(value_)); };
  return selects_in_order(segment) || std::ranges::none_of(segment.selectors, applies);
}

std::vector<Candidate> Strands::candidates_at(Node value) const {
  std::vector<Candidate> candidates;
  for (std::uint32_t place = 0; place < ends_.size(); ++place) {
    if (!is_shut(ends_[place].gate.get())) candidates.push_back({value, ends_[place].route->number, false, place + 1});
  }
  return candidates;
}

void Strands::list_unfinished(std::vector<const Strand*>& unfinished) const {
  const std::uint64_t seen = children_seen_.load(std::memory_order_relaxed);
  for (const Strand& strand : strands_) {
    const bool is_finished =
        is_shut(strand.gate.get()) || (strand.goes_by_position() && seen >= end_of(strand.selector()));
    note_shortcut(engine::Shortcut::strand_finished, is_finished);
    if (!is_finished) unfinished.push_back(&strand);
  }
}

void Strands::open(Strands& outer) {
  const std::uint64_t position = outer.children_seen_.fetch_add(1, std::memory_order_relaxed);
  for (const Undecided& undecided : undecided_) {
    if (undecided.outer.goes_by_position()) undecided.gate->decide(undecided.outer.takes(position));
  }
}

bool Strands::takes(const Strand& strand, std::uint64_t siblings_before_in_piece) const {
  return strand.takes(children_seen_.load(std::memory_order_relaxed) + siblings_before_in_piece);
}

void Strands::add_children(std::uint64_t children, std::vector<Sighting>& sightings) {
  for (Sighting& seen : sightings) {
    const Strand& own = strand(seen.strand);
    if (takes(own, seen.siblings_before)) own.probe->add(own.gate, std::move(seen));
  }
  children_seen_.fetch_add(children, std::memory_order_relaxed);
}

void Strands::close(PathEvaluator& evaluator) {
  for (const Strand& end : probe_ends_) {
    Sighting itself{.count = 1, .length = children_seen_.load(std::memory_order_relaxed)};
    copy_without_content(header_, value_, itself.first);
    end.probe->add(end.gate, std::move(itself));
  }
  for (const Undecided& undecided : undecided_) {
    if (!undecided.outer.goes_by_position()) undecided.gate->decide(passes(undecided, evaluator));
  }
}

// The gates inside the value are all decided by now. If one around it is shut, the answer does not matter.
bool Strands::passes(const Undecided& filter, PathEvaluator& evaluator) {
  note_shortcut(engine::Shortcut::filter_decided_by_probes);
  Tree firsts;
  std::vector<Selection> selections;
  for (const std::shared_ptr<Probe>& probe : filter.probes) {
    Selection& selection = selections.emplace_back();
    for (const auto& [gate, seen] : probe->entries) {
      if (is_shut(gate.get())) continue;
      if (selection.count == 0) {
        selection = {0, firsts.length(), seen.length};
        firsts.append_copy(seen.first, 0, seen.first.length());
      }
      selection.count += seen.count;
    }
  }
  evaluator.start(firsts);
  return evaluator.passes(*filter.outer.selector().filter, selections);
}

void find_selected(std::span<const Strand* const> strands, PathEvaluator& evaluator, const Tree& tree,
                   std::vector<Candidate>& candidates) {
  for (const Strand* strand : strands) {
    if (strand->probe) continue;
    const Route& route = *strand->route;
    const std::uint32_t number = strand->is_plain() ? 0 : strand->number;
    strand->follow(evaluator, tree, 0, [&](Node node) {
      candidates.push_back({node, route.number, route.rule->is_path, number});
      return true;
    });
  }
}

void look_for_probe(const Strand& strand, PathEvaluator& evaluator, const Tree& tree, std::uint64_t siblings_before,
                    std::vector<Sighting>& sightings) {
  const FilterQuery& query = *strand.probe->query;
  Sighting* seen = nullptr;
  strand.follow(evaluator, tree, 0, [&](Node node) {
    if (seen == nullptr && !strand.goes_by_position()) {
      const auto earlier = std::ranges::find(sightings.rbegin(), sightings.rend(), strand.number, &Sighting::strand);
      if (earlier != sightings.rend()) seen = &*earlier;
    }
    if (seen == nullptr) {
      seen = &sightings.emplace_back(Sighting{strand.number, siblings_before});
      if (query.needs_equality) {
        seen->first.append_copy(tree, node, tree.after(node));
      } else {
        copy_without_content(tree, node, seen->first);
      }
      if (is_container(tree.kind(node)))
        seen->length = count_siblings(tree, {node + 1, tree.children_end(node)}, ~std::size_t{0});
    }
    ++seen->count;
    return query.needs_count;
  });
}

}  // namespace barq::query
