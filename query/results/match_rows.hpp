// The rows of one match, as the scopes of a template ask for them.
#pragma once

#include "query/plan/findings.hpp"
#include "query/syntax/template.hpp"

namespace barq::query {

// The calls of this class may throw engine::WorkLimitExceeded. Rows last until the next start.
class MatchRows {
 public:
  // Both arguments must last until the next start.
  void start(const Template& output, const Finding& finding);

  // Gives one row for each line.
  const engine::Rows& lines() const { return lines_; }
  // Gives the rows of a list or an aggregate that agree with a row of the scope around it.
  std::span<const engine::Row> in_scope(const TemplatePart& scope, const engine::Row& outer);

 private:
  void find(engine::VariableSet wanted, engine::VariableSet leading, engine::Rows& rows);

  const Finding* finding_ = nullptr;
  engine::Rows lines_;
  std::vector<engine::Rows> scopes_;  // The rows of a scope are worked out when they are first asked for.
  std::vector<engine::Subject> binding_;
};

}  // namespace barq::query
