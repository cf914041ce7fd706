// Why XPath selects nothing: mostly a name that the documents do not have, or not there.
#pragma once

#include "query/hints/sample.hpp"
#include "query/paths/xpath_syntax.hpp"

namespace barq::query {

class XPathNames {
 public:
  // The expression must outlive this. It runs on the matches of the pattern, or without one on each record.
  XPathNames(std::string_view expression, const engine::Pattern* pattern);

  void look_at(const SampledRecord& record);
  std::vector<Error> causes() const;

 private:
  struct Wanted {
    XPathToken token;
    bool follows_equals = false;
    std::string_view parent = {};  // The name in the step just before, if there is one.
    bool is_found = false;
    bool is_found_in_parent = false;
    std::optional<Error> near = {};
  };

  static void compare(Wanted& wanted, const SampledRecord& record, engine::Node node, engine::Node parent);
  std::optional<Error> cause_in_start() const;

  std::vector<Wanted> wanted_;
  const engine::Pattern* pattern_;
  std::string_view root_name_;  // If the expression starts with one.
  bool is_absolute_ = false;
  bool has_position_0_ = false;
  bool has_met_root_ = false;
  std::optional<Error> other_root_;
  bool has_met_xml_ = false;
};

}  // namespace barq::query
