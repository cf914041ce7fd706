#include "query/rewrite/splicer.hpp"

#include <algorithm>

namespace barq::query {
namespace {

template <class T>
T take_first(std::vector<T>& heap) {
  std::pop_heap(heap.begin(), heap.end(), std::greater<>());
  T first = std::move(heap.back());
  heap.pop_back();
  return first;
}

}  // namespace

void Splicer::add(Change&& change) {
  queue_.push_back({std::move(change), next_order_++});
  std::push_heap(queue_.begin(), queue_.end(), std::greater<>());
}

void Splicer::add_step(Step::Type type, std::uint64_t offset, Change change, Spacing spacing) {
  steps_.push_back({type, offset, next_order_++, std::move(change), std::move(spacing)});
  std::push_heap(steps_.begin(), steps_.end(), std::greater<>());
}

void Splicer::drop_all() {
  queue_.clear();
  steps_.clear();
  removed_until_ = 0;
}

void Splicer::work_until(std::uint64_t offset) {
  for (;;) {
    const std::uint64_t next_site = queue_.empty() ? offset : std::min(offset, queue_[0].change.site.begin);
    if (!steps_.empty() && steps_[0].offset <= next_site) {
      take_step();
    } else if (next_site < offset) {
      take_site();
    } else {
      return;
    }
  }
}

void Splicer::take_site() {
  const std::uint64_t begin = queue_[0].change.site.begin;
  at_site_.clear();
  while (!queue_.empty() && queue_[0].change.site.begin == begin) at_site_.push_back(take_first(queue_).change);
  if (begin < std::max(out_.cursor(), removed_until_)) return;
  Group group = sort_out();
  change_site(group);
}

Splicer::Group Splicer::sort_out() {
  Group group{.widest = &*std::ranges::max_element(at_site_, {}, [](const Change& change) { return change.site.end; })};
  std::set<std::pair<Change::Action, std::string_view>> added;
  const auto add_once = [&](std::vector<std::string>& texts, Change& change) {
    if (added.emplace(change.action, change.identity).second) texts.push_back(std::move(change.text));
  };
  for (Change& change : at_site_) {
    switch (change.action) {
      case Change::Action::replace:
      case Change::Action::remove:
        if (group.whole == nullptr) group.whole = &change;
        break;
      case Change::Action::rename:
        if (group.rename == nullptr) group.rename = &change;
        break;
      case Change::Action::insert_before: add_once(group.before, change); break;
      case Change::Action::insert_after: add_once(group.after, change); break;
      case Change::Action::fill:
        group.fill = &change;
        add_once(group.inside, change);
        break;
      case Change::Action::add_attribute: break;
    }
  }
  return group;
}

void Splicer::change_site(Group& group) {
  const bool removes = group.whole != nullptr && group.whole->action == Change::Action::remove;
  if (removes && group.before.empty() && group.after.empty()) {
    typesetter_.approach(*group.whole);
    removed_until_ = group.whole->site.end;
    return add_step(Step::Type::remove, removed_until_, std::move(*group.whole));
  }
  const Change place{.target = group.widest->target, .site = group.widest->site, .value = group.widest->value};
  typesetter_.approach(place);
  const Spacing spacing = typesetter_.spacing_at(place);
  // New siblings take the place of one that goes, so no comma has to.
  if (removes) {
    std::ranges::move(group.after, std::back_inserter(group.before));
    splice({place.site.begin, place.site.end}, typesetter_.joined(group.before, spacing));
    return add_step(Step::Type::resume, place.site.end, {});
  }
  if (!group.before.empty())
    typesetter_.write(typesetter_.joined(group.before, spacing) + typesetter_.separator(spacing));
  change_inside(group, spacing);
  if (!group.after.empty())
    add_step(Step::Type::insert_after, place.site.end,
             {.site = place.site, .text = typesetter_.joined(group.after, spacing)}, spacing);
}

void Splicer::change_inside(Group& group, const Spacing& spacing) {
  Change* const rename = group.rename;
  const bool renames = rename != nullptr && (group.whole == nullptr || rename->range.begin < group.whole->range.begin);
  const bool is_of_attribute =
      renames && rename->target == Change::Target::plain && rename->container != engine::kNoContainer;
  if (renames && (!is_of_attribute || claim_attribute(*rename))) {
    splice(rename->range, rename->text);
    const std::uint64_t name = rename->end_tag_name;
    if (name != 0)
      add_step(Step::Type::splice, name,
               {.range = {name, name + rename->range.end - rename->range.begin}, .text = rename->text});
  } else if (renames) {
    results_.report_error(engine::attribute_twice(rename->text), rename->line, 0);
  }
  if (group.whole != nullptr) {
    splice(group.whole->range, typesetter_.laid_out(group.whole->text, spacing));
    return add_step(Step::Type::resume, group.whole->range.end, {});
  }
  for (const Change& change : at_site_) {
    if (change.action == Change::Action::add_attribute && claim_attribute(change))
      add_step(Step::Type::splice, change.range.begin, change);
  }
  if (group.fill == nullptr) return;
  group.fill->text = typesetter_.filling(*group.fill, group.inside, spacing, renames ? rename->text : "");
  add_step(Step::Type::splice, group.fill->range.begin, *group.fill);
}

// Returns false if another attribute of the element has been given the same name.
bool Splicer::claim_attribute(const Change& change) {
  if (std::exchange(element_, change.container) != change.container) new_attributes_.clear();
  return new_attributes_.insert(change.identity).second;
}

void Splicer::splice(TextRange range, std::string_view text) {
  out_.keep_to(range.begin);
  typesetter_.write(text);
  out_.skip_to(range.end);
}

void Splicer::take_step() {
  const Step step = take_first(steps_);
  switch (step.type) {
    case Step::Type::splice: splice(step.change.range, step.change.text); break;
    case Step::Type::remove: typesetter_.remove(step.change); break;
    case Step::Type::insert_after: typesetter_.insert_after(step.change.site, step.change.text, step.spacing); break;
    case Step::Type::resume: break;
  }
  typesetter_.resume();
}

}  // namespace barq::query
