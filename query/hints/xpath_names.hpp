// Why XPath selects nothing. Mostly the documents lack one of its names, or have that name in another place.
#pragma once

#include "query/hints/sample.hpp"
#include "query/paths/xpath_syntax.hpp"

namespace barq::query {

class XPathNames {
 public:
  // The expression must outlive this object. XPath runs on the matches of the pattern, or on each record if the pattern
  // is null.
  XPathNames(std::string_view expression, const engine::Pattern* pattern);

  void look_at(const SampledRecord& record);
  std::vector<Error> causes() const;

 private:
  // A name that the expression asks for, and what the sample has shown of it.
  struct Wanted {
    XPathToken token;
    bool follows_equals = false;
    std::string_view parent = {};  // This is the name in the step just before, if there is one.
    bool is_found = false;
    bool is_found_in_parent = false;
    std::optional<Error> near = {};  // This hint tells of a similar name, or of the same name in another parent.
  };

  static void compare(Wanted& wanted, const SampledRecord& record, engine::Node node, engine::Node parent);
  std::optional<Error> cause_in_start() const;

  std::vector<Wanted> wanted_;
  const engine::Pattern* pattern_;
  std::string_view root_name_;  // This is the name that the expression starts with, if it starts with a name.
  bool is_absolute_ = false;
  bool has_position_0_ = false;
  bool has_met_root_ = false;
  std::optional<Error> other_root_;
  bool has_met_xml_ = false;
};

}  // namespace barq::query
