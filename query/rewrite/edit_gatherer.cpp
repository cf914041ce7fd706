#include "query/rewrite/edit_gatherer.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

namespace barq::query {

void EditGatherer::see_source(const SourceTree& source) {
  if (!maker_) maker_ = make_change_maker(*source.piece.format, source.piece.encoding);
  maker_->start(source);
}

// A hit makes all its changes, or none.
void EditGatherer::add_hit(const engine::DocumentFormat& /*format*/, const Finding& finding, Notes& notes) {
  std::string cause;
  try {
    make_all_changes(finding, notes);
    if (new_value_selects_nothing_)
      cause =
          "the new value is a path that selects nothing; it starts at the match, so to copy a sibling, write {a: _ => "
          ".b, ...}";
    if (const auto repeated = changes_.repeated_name()) cause = maker_->warning_for_repeated(*repeated);
  } catch (const engine::ValueError& error) {
    cause = error.cause;
    changes_.clear();
  } catch (const engine::WorkLimitExceeded& error) {
    cause = error.what();
    changes_.clear();
  }
  std::uint64_t start = maker_->start_of(finding.node);
  for (const Change& change : changes_.all()) start = std::min(start, change.site.begin);
  note_.clear();
  engine::put_number(note_, start);
  engine::put_text(note_, cause);
  for (const Change& change : changes_.all()) put_change(note_, change);
  notes.add({finding.node}, note_);
}

void EditGatherer::make_all_changes(const Finding& finding, Notes& notes) {
  changes_.clear();
  claims_.clear();
  new_value_selects_nothing_ = false;
  maker_->start_match();
  const std::vector<Operation>& operations = finding.route.rule->operations;
  for (const bool sets : {false, true}) {
    for (std::size_t number = 0; number < operations.size(); ++number) {
      if ((operations[number].action == Operation::Action::set) == sets) make_changes(finding, number, notes);
    }
    if (!sets && operations.size() > 1) settle_claims(finding);
  }
}

// With XPath, the rule has one operation, which is about the node that XPath has selected.
engine::Subject EditGatherer::place_for(const Finding& finding, const Operation& operation,
                                        const engine::Row& row) const {
  if (finding.aside_offset) return finding.aside_parent;
  if (&finding.value.tree() != &finding.runner.tree())
    throw engine::ValueError{"XPath gives a string, number or boolean here, and only a node can be edited"};
  return finding.value.node() != finding.node ? finding.value.node() : row.place_of(operation.variable);
}

void EditGatherer::make_changes(const Finding& finding, std::size_t number, Notes& notes) {
  const Operation& operation = finding.route.rule->operations[number];
  evaluator_.start(*operation.output, finding, notes);
  const engine::Rows& rows = evaluator_.rows().lines();
  // Each row may add something else to one container.
  const bool takes_place = operation.action <= Operation::Action::remove;
  std::unordered_set<engine::Subject> seen;
  for (const engine::Row& row : rows) {
    const engine::Subject place = place_for(finding, operation, row);
    if ((place == engine::kNoNode && !finding.aside_offset) ||
        (takes_place && rows.size() > 1 && !seen.insert(place).second))
      continue;
    maker_->make({finding, operation, place, row, evaluator_, changes_});
    if (operation.action == Operation::Action::replace && operation.output->root.path &&
        evaluator_.evaluate(operation.output->root, row).is_absent())
      new_value_selects_nothing_ = true;
    if (takes_place) claims_.push_back({place, number, changes_.all().size() - 1});
  }
}

// Each operation has been taken by itself, so that their rows do not multiply. Only if two want one place does it take
// the rows of both to tell which asks first.
void EditGatherer::settle_claims(const Finding& finding) {
  const Rule& rule = *finding.route.rule;
  const auto variable_of = [&](const Claim& claim) { return rule.operations[claim.operation].variable; };
  std::ranges::sort(claims_, {}, &Claim::place);
  engine::VariableSet rivals = 0;
  for (std::size_t at = 1; at < claims_.size(); ++at) {
    if (claims_[at].place == claims_[at - 1].place)
      rivals |= engine::only(variable_of(claims_[at])) | engine::only(variable_of(claims_[at - 1]));
  }
  if (rivals == 0) return;
  std::map<engine::Subject, std::size_t> winners;
  for (const engine::Row& row : finding.runner.rows().find(rule.pattern, finding.node, rivals)) {
    // Of two edits that are written one around the other, the outer has the later variable.
    for (auto cell = row.cells.rbegin(); cell != row.cells.rend(); ++cell) {
      if (cell->binds()) winners.emplace(cell->place(), cell->variable());
    }
  }
  std::vector<bool> has_lost(changes_.all().size());
  for (const Claim& claim : claims_)
    has_lost[claim.change] =
        (rivals & engine::only(variable_of(claim))) != 0 && winners.at(claim.place) != variable_of(claim);
  changes_.drop(has_lost);
}

}  // namespace barq::query
