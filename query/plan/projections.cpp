#include "query/plan/projections.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "query/plan/template_reads.hpp"

namespace barq::query {
namespace {

using engine::Projection;

// Past any of these limits a value is simply needed whole.
constexpr std::size_t kDeepestDemand = 16;
constexpr std::size_t kMostNames = 24;  // A reader looks through them one by one.
constexpr std::size_t kMostProjections = 128;

// What a query needs of the values at one place. Once a demand is whole, it stands for all the demands below it too.
struct Demand {
  std::size_t depth = 0;
  bool is_whole = false;
  bool is_deep = false;  // The demand holds for every value below as well.
  bool needs_scalar = true;
  std::map<std::string, std::unique_ptr<Demand>> members = {};
  std::unique_ptr<Demand> every_member = {};
  std::unique_ptr<Demand> every_item = {};
  std::unique_ptr<Demand> every_child = {};
  std::unique_ptr<Demand> deep = {};

  Demand& below(std::unique_ptr<Demand>& branch) {
    if (!branch) branch = std::make_unique<Demand>(Demand{depth + 1});
    is_whole = is_whole || depth >= kDeepestDemand || members.size() > kMostNames;
    return is_whole ? *this : *branch;
  }
  Demand& member(const std::string& name) { return is_whole ? *this : below(members[name]); }

  // Gives the demand on this value and on all below it.
  Demand& at_any_depth() {
    if (is_whole || is_deep) return *this;
    if (!deep) deep = std::make_unique<Demand>(Demand{.depth = depth, .is_deep = true, .needs_scalar = false});
    return *deep;
  }
};

// Gives the demand on what the path selects. `root` is the demand on the value that `$` stands for in a filter.
Demand& demand_path(Demand& start, const Path& path, Demand& root) {
  Demand* place = &start;
  for (const PathSegment& segment : path.segments) {
    Demand& parent = segment.is_descendant ? place->at_any_depth() : *place;
    const std::vector<Selector>& selectors = segment.selectors;
    if (selectors.size() == 1 && selectors[0].type == Selector::Type::name) {
      place = &parent.member(selectors[0].name);
    } else {
      const bool takes_only_items = std::ranges::all_of(selectors, &Selector::is_by_position);
      place = &parent.below(takes_only_items ? parent.every_item : parent.every_child);
    }
    for (const Selector& selector : selectors) {
      if (!selector.filter) continue;
      for (const FilterQuery& query : selector.filter->queries)
        demand_path(query.is_absolute ? root : *place, query.path, root).is_whole = true;
    }
  }
  return *place;
}

void demand_pattern(Demand& place, const engine::Pattern& pattern);

// A closed container has to see that there are no other children, though not what is in them.
void demand_children(Demand& place, const engine::form::Container& container) {
  for (const engine::Pattern& part : container.members.all()) {
    const engine::Pattern& key = *part.member().key;
    const bool is_named = key.op() == engine::Op::literal && key.is_fixed_name();
    demand_pattern(is_named ? place.member(key.label()) : place.below(place.every_member), *part.member().value);
  }
  if (container.kind != engine::Kind::array && !container.is_open) place.below(place.every_member);
  if (container.kind == engine::Kind::object) return;
  Demand& items = place.below(place.every_item);
  for (const engine::Pattern& item : container.items) demand_pattern(items, item);
}

void demand_pattern(Demand& place, const engine::Pattern& pattern) {
  using engine::Op;
  if (place.is_whole) return;
  const auto demand_parts = [&](Demand& own) {
    for_each_part(pattern, [&](const engine::Pattern& part, engine::Role /*role*/) { demand_pattern(own, part); });
  };
  switch (pattern.op()) {
    case Op::any:
    case Op::literal:
    case Op::comparison:
    case Op::regex:
    case Op::type:
    case Op::negation: place.needs_scalar = true; return demand_parts(place);
    case Op::either:
    case Op::both:
    case Op::optional: return demand_parts(place);
    case Op::deep: return demand_parts(place.at_any_depth());
    case Op::container: return demand_children(place, pattern.container());
    case Op::variable:
    case Op::variable_comparison:
    case Op::qualified_name:
    case Op::member: place.is_whole = true; return;
  }
}

void demand_rule(Demand& record, const Route& route, MatchUse use) {
  const Rule& rule = *route.rule;
  Demand& match = rule.options.at          ? demand_path(record, *rule.options.at, record)
                  : rule.options.root_only ? record
                                           : record.at_any_depth();
  // An edit distance counts the nodes of what it inserts.
  if (use == MatchUse::whole || route.bound > 0) match.is_whole = true;
  demand_pattern(match, rule.pattern);
  if (use != MatchUse::templates || match.is_whole) return;
  for (const Path* path : template_reads_of(rule).paths) demand_path(match, *path, match).is_whole = true;
}

// Makes one projection for each set of demands that can fall on one value.
class DemandMerger {
 public:
  using Demands = std::set<const Demand*>;

  explicit DemandMerger(std::deque<Projection>& projections) : projections_(projections) {}

  static void add(Demands& demands, const Demand* demand) {
    if (demand != nullptr) demands.insert(demand);
    if (demand != nullptr && demand->deep) demands.insert(demand->deep.get());
  }

  // Gives null for no demands.
  const Projection* merge(const Demands& demands) {
    if (demands.empty()) return nullptr;
    if (const auto known = known_.find(demands); known != known_.end()) return known->second;
    std::set<std::string> names;
    for (const Demand* demand : demands) {
      for (const auto& member : demand->members) names.insert(member.first);
    }
    if (std::ranges::any_of(demands, &Demand::is_whole) || names.size() > kMostNames ||
        projections_.size() >= kMostProjections)
      return whole();
    Projection& merged = projections_.emplace_back();
    known_.emplace(demands, &merged);
    merged.is_deep = std::ranges::any_of(demands, &Demand::is_deep);
    merged.needs_scalar = std::ranges::any_of(demands, &Demand::needs_scalar);
    merged.items = merge(on_children(demands, &Demand::every_item));
    const Demands on_members = on_children(demands, &Demand::every_member);
    merged.other_members = merge(on_members);
    for (const std::string& name : names) {
      Demands own = on_members;
      for (const Demand* demand : demands) {
        if (const auto member = demand->members.find(name); member != demand->members.end())
          add(own, member->second.get());
      }
      merged.add_member(name, *merge(own));
    }
    return &merged;
  }

 private:
  static Demands on_children(const Demands& demands, std::unique_ptr<Demand> Demand::*of_one_kind) {
    Demands below;
    for (const Demand* demand : demands) {
      add(below, (demand->*of_one_kind).get());
      add(below, demand->every_child.get());
      if (demand->is_deep) add(below, demand);
    }
    return below;
  }

  const Projection* whole() {
    if (whole_ != nullptr) return whole_;
    whole_ = &projections_.emplace_back(Projection{.is_whole = true});
    whole_->other_members = whole_->items = whole_;
    return whole_;
  }

  std::deque<Projection>& projections_;
  std::map<Demands, const Projection*> known_;
  Projection* whole_ = nullptr;
};

bool leaves_something_out(const Projection& projection) {
  return projection.items == nullptr || projection.other_members == nullptr || !projection.other_members->needs_scalar;
}

}  // namespace

Projections::Projections(const Plan& plan, MatchUse use) {
  Demand record{.is_whole = plan.has_edits()};
  for (const Route& route : plan.routes()) demand_rule(record, route, use);
  DemandMerger::Demands demands;
  DemandMerger::add(demands, &record);
  DemandMerger(all_).merge(demands);
  if (std::ranges::none_of(all_, leaves_something_out)) all_.clear();
}

}  // namespace barq::query
