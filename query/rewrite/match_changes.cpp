#include "query/rewrite/match_changes.hpp"

#include <set>

namespace barq::query {

void MatchChanges::clear() {
  changes_.clear();
  if (!by_site_.empty()) by_site_.clear();
}

void MatchChanges::drop(const std::vector<bool>& is_dropped) {
  std::vector<Change> before = std::move(changes_);
  clear();
  for (std::size_t at = 0; at < before.size(); ++at) {
    if (!is_dropped[at]) add(std::move(before[at]));
  }
}

Change* MatchChanges::find(std::uint64_t site, Change::Action action) {
  while (by_site_.size() < changes_.size()) by_site_.emplace(changes_[by_site_.size()].site.begin, by_site_.size());
  for (auto [entry, end] = by_site_.equal_range(site); entry != end; ++entry) {
    if (changes_[entry->second].action == action) return &changes_[entry->second];
  }
  return nullptr;
}

std::string_view MatchChanges::name_after(const Site& member, std::string_view name) {
  const Change* const rename = find(member.begin, Change::Action::rename);
  return rename == nullptr ? name : rename->identity;
}

void MatchChanges::add_instead_of_removal(Change change) {
  Change* const removal = find(change.site.begin, Change::Action::remove);
  if (removal == nullptr) return add(std::move(change));
  *removal = std::move(change);
}

std::optional<std::string> MatchChanges::repeated_name() {
  std::set<std::pair<std::uint64_t, std::string_view>> given;
  for (const Change& change : changes_) {
    if (change.action != Change::Action::rename || change.container == engine::kNoContainer ||
        find(change.site.begin, Change::Action::remove) != nullptr)
      continue;
    const bool has_rival = change.rival != 0 && find(change.rival, Change::Action::remove) == nullptr &&
                           find(change.rival, Change::Action::rename) == nullptr;
    if (has_rival || !given.emplace(change.container, change.identity).second) return change.identity;
  }
  return std::nullopt;
}

}  // namespace barq::query
