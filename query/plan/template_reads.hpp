// What templates read of a match, whether they are for output or stand in edits.
#pragma once

#include "query/plan/plan.hpp"

namespace barq::query {

struct TemplateReads {
  std::vector<const Path*> paths;  // Each starts at the match. One without segments is the match itself.
  bool variables = false;
};

TemplateReads template_reads_of(const Rule& rule);
// Gives what the templates of all the rules read.
TemplateReads template_reads_of(const Plan& plan);

}  // namespace barq::query
