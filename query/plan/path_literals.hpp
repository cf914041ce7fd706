// The labels without which a path selects nothing, for the literal filter and the index.
#pragma once

#include "query/plan/literals.hpp"
#include "query/syntax/path.hpp"

namespace barq::query {

// The lists of literals point into this object, so it cannot be copied.
class PathLiterals {
 public:
  // `at_end` is what the pattern needs that is tried on the selected values. Both arguments must outlive this object.
  PathLiterals(const Path& path, const RequiredLiterals& at_end);
  PathLiterals(const PathLiterals&) = delete;
  PathLiterals& operator=(const PathLiterals&) = delete;

  // What a text must hold if the last `segments` of the path lie in it.
  const RequiredLiterals& of_last(std::size_t segments) const { return of_last_[segments]; }

 private:
  std::vector<engine::Requirement> required_;  // What each segment requires.
  std::vector<RequiredLiterals> of_last_;
};

}  // namespace barq::query
