#include "query/store/segment_search.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"
#include "query/store/frames.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Node;

// With more rules than this to try on every node, parsing the text for the tree automaton is faster.
constexpr std::ptrdiff_t kMostRulesWithoutParts = 8;

std::span<const Node> inside(const Occurrences& occurrences, const PieceEntry& piece) {
  return {std::ranges::lower_bound(occurrences.nodes, piece.first_node),
          std::ranges::lower_bound(occurrences.nodes, piece.end_node)};
}

bool has_part(const RequiredPart& part, const PieceEntry& piece) {
  return std::ranges::any_of(part, [&](const Occurrences& occurrences) { return !inside(occurrences, piece).empty(); });
}

bool has_enough_parts(const std::vector<RequiredPart>& parts, std::size_t misses, const PieceEntry& piece) {
  const auto missing = std::ranges::count_if(parts, [&](const RequiredPart& part) { return !has_part(part, piece); });
  return static_cast<std::size_t>(missing) <= misses;
}

// The nodes of the piece that have an occurrence of the part at the right distance below them.
std::vector<Node> roots_above(const RequiredPart& part, const SegmentView& view, const PieceEntry& piece) {
  std::vector<Node> roots;
  engine::Ancestry<SegmentView> ancestry;
  for (const Occurrences& occurrences : part) {
    ancestry.start(view, piece.first_node);
    Node previous = 0;
    for (const Node node : inside(occurrences, piece)) {
      if (!occurrences.or_deeper) {
        roots.push_back(ancestry.ancestor(node, occurrences.depth));
        continue;
      }
      // The ancestors that the last occurrence added are not added again.
      const auto& path = ancestry.path_to(node);
      const std::size_t high_enough = path.size() - std::min(path.size(), occurrences.depth);
      for (std::size_t level = high_enough; level > 0 && path[level - 1] >= previous; --level)
        roots.push_back(path[level - 1]);
      if (path.size() > occurrences.depth) previous = std::max(previous, path[path.size() - 1 - occurrences.depth]);
    }
  }
  std::erase(roots, engine::kNoNode);
  engine::sort_unique(roots);
  return roots;
}

// Calls `visit` with the nodes of a piece where the rule may match, until it returns false.
template <class Visit>
void for_each_candidate(const Rule& rule, const std::vector<RequiredPart>& parts, const SegmentView& view,
                        const PieceEntry& piece, const Visit& visit) {
  if (!std::ranges::all_of(parts, [&](const RequiredPart& part) { return has_part(part, piece); })) return;
  if (rule.options.root_only && !piece.has_records) return;
  if (rule.options.root_only || parts.empty()) {
    const auto next = [&](Node node) { return rule.options.root_only ? view.after(node) : node + 1; };
    for (Node node = piece.first_node; node < piece.end_node; node = next(node)) {
      if (view.may_match(node, rule.pattern) && !visit(node)) return;
    }
    return;
  }
  const std::vector<Node> others = parts.size() > 1 ? roots_above(parts[1], view, piece) : std::vector<Node>();
  for (const Node node : roots_above(parts[0], view, piece)) {
    if ((parts.size() == 1 || std::ranges::binary_search(others, node)) && !visit(node)) return;
  }
}

}  // namespace

SegmentSearch::Prepared::Prepared(const IndexFile& index, std::size_t number, const Plan& plan)
    : dictionary(section_of(index.catalog().segments[number], index.segment_bytes(number), Part::label_blocks),
                 section_of(index.catalog().segments[number], index.segment_bytes(number), Part::label_directory),
                 index.catalog().segments[number].nodes),
      vocabulary(dictionary, plan) {
  for (const Route& route : plan.routes()) {
    if (route.rule->options.at || !has_literals(vocabulary, route.literals)) continue;
    if (!segment)
      segment.emplace(index.catalog().segments[number], index.segment_bytes(number), dictionary,
                      index.catalog().compact);
    std::vector<RequiredPart>& parts = possible_rules.emplace_back(PossibleRule{&route, {}}).parts;
    const std::optional<engine::IndexKind> kind = route.engine->tree_index;
    const bool is_stored = kind == engine::IndexKind::suffix_array && !segment->is_compact();
    if (kind && !is_stored) {
      Occurrences& found = parts.emplace_back().emplace_back(Occurrences{{}, route.part->depth, false});
      index.with_tree_index(
          number, *kind,
          [&] {
            return make_tree_index({SegmentView(*segment, vocabulary, engine::Scalars::typed), segment->nodes()},
                                   *kind);
          },
          [&](engine::TreeIndex& tree_index) { tree_index.find(engine::PrefixPattern(*route.part), found.nodes); });
    } else if (!segment->is_compact()) {
      parts = route.bound > 0 ? find_rarest_literals(*segment, vocabulary, route.literals)
                              : find_rarest_parts(*segment, vocabulary, route.required);
    }
  }
}

const SegmentSearch::Prepared& SegmentSearch::prepared() {
  return prepared_.get([&](auto& slot) { index_->reading([&] { slot.emplace(*index_, number_, plan_); }); });
}

const SegmentSearch::LiteralPlaces& SegmentSearch::places_of(const RequiredLiterals& literals) {
  const Prepared& ready = prepared();
  const std::lock_guard lock(mutex_);
  if (const auto known = literal_places_.find(&literals); known != literal_places_.end()) return known->second;
  LiteralPlaces places;
  if (has_literals(ready.vocabulary, literals)) places.emplace();
  if (places && !index_->catalog().compact) {
    const Segment segment(index_->catalog().segments[number_], index_->segment_bytes(number_), ready.dictionary, false);
    index_->reading([&] { places = find_rarest_literals(segment, ready.vocabulary, literals); });
  }
  return literal_places_.emplace(&literals, std::move(places)).first->second;
}

bool SegmentSearch::may_hold(const PieceEntry& piece, const RequiredLiterals& literals) {
  if (piece.has_problems || literals.clauses.empty()) return true;
  const LiteralPlaces& places = *reporting_damage([&] { return &places_of(literals); });
  const bool may_hold = places && has_enough_parts(*places, literals.misses, piece);
  note_shortcut(engine::Shortcut::piece_lacks_path_literals, !may_hold);
  return may_hold;
}

std::optional<std::uint64_t> SegmentSearch::count(const PieceEntry& piece, std::uint64_t most) {
  if (piece.has_problems) return std::nullopt;
  try {
    const Prepared& ready = prepared();
    std::optional<std::uint64_t> hits = 0;
    if (!ready.possible_rules.empty()) index_->reading([&] { hits = count_in(ready, piece, most); });
    return hits;
  } catch (const engine::WorkLimitExceeded&) {
    return std::nullopt;
  }
}

std::optional<std::uint64_t> SegmentSearch::count_in(const Prepared& prepared, const PieceEntry& piece,
                                                     std::uint64_t most) {
  const auto lacks_parts = [](const PossibleRule& possible) { return possible.parts.empty(); };
  if (std::ranges::count_if(prepared.possible_rules, lacks_parts) > kMostRulesWithoutParts) {
    note_shortcut(engine::Shortcut::too_many_rules_to_try);
    return std::nullopt;
  }
  const SegmentView view(*prepared.segment, prepared.vocabulary, piece.piece.format->traits.scalars);
  engine::TopDown<SegmentView> matcher;
  matcher.start(view, piece.first_node);
  std::uint64_t count = 0;
  for (const PossibleRule& possible : prepared.possible_rules) {
    const Rule& rule = *possible.route->rule;
    if (possible.route->bound > 0) {
      if (has_enough_parts(possible.parts, possible.route->literals.misses, piece)) return std::nullopt;
      continue;
    }
    for_each_candidate(rule, possible.parts, view, piece, [&](Node node) {
      if (count < most && view.kind(node) != Kind::key && matcher.matches(rule.pattern, node)) ++count;
      return count < most;
    });
  }
  return count;
}

void SegmentSearch::load_text(const PieceEntry& entry, engine::Piece& piece) {
  const std::pair frame(entry.frame.offset, entry.frame_text_size);
  const bool is_shared = entry.frame_text_size > entry.counts.size;
  std::unique_lock lock(mutex_, std::defer_lock);
  if (is_shared) lock.lock();
  if (is_shared && cached_text_ && cached_frame_ == frame) {
    piece.block = cached_text_;
  } else {
    const auto text = section_of(index_->catalog().segments[number_], index_->segment_bytes(number_), Part::text);
    index_->reading([&] {
      piece.block = expand_frame_to_block(text.view(entry.frame.offset, entry.frame.size), entry.frame_text_size);
    });
    if (is_shared) std::tie(cached_frame_, cached_text_) = std::tie(frame, piece.block);
  }
  piece.text = {piece.block->bytes.get() + entry.offset_in_frame, entry.counts.size};
}

}  // namespace barq::query
