// The workers' half of editing. It writes one note for each hit: an offset that no later change starts before, and then
// the cause of an error or a warning or an empty text, and the hit's changes. After an error it has none.
#pragma once

#include "query/rewrite/change_maker.hpp"

namespace barq::query {

class EditGatherer : public Gatherer {
 public:
  void see_source(const SourceTree& source) override;
  void add_hit(const engine::DocumentFormat& format, const Finding& finding, Notes& notes) override;

 private:
  // An operation's wish to replace or remove what is at a place.
  struct Claim {
    engine::Subject place;
    std::size_t operation;
    std::size_t change;
  };

  void make_all_changes(const Finding& finding, Notes& notes);
  void make_changes(const Finding& finding, std::size_t operation, Notes& notes);
  engine::Subject place_for(const Finding& finding, const Operation& operation, const engine::Row& row) const;
  void settle_claims(const Finding& finding);

  std::unique_ptr<ChangeMaker> maker_;
  TemplateEvaluator evaluator_;

  // These describe the hit in hand.
  MatchChanges changes_;
  std::vector<Claim> claims_;
  bool new_value_selects_nothing_ = false;
  std::string note_;
};

}  // namespace barq::query
