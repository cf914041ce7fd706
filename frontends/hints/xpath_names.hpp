// Why XPath selects nothing: mostly a name that the documents do not have, or not there.
#pragma once

#include "frontends/hints/sample.hpp"
#include "frontends/xml/xpath_syntax.hpp"

namespace barq::front {

class XPathNames {
 public:
  // The expression must outlive this. `is_on_documents` says that it starts at each record.
  XPathNames(std::string_view expression, bool is_on_documents);

  void look_at(const SampledRecord& record);
  std::vector<Error> causes() const;

 private:
  struct Wanted {
    XPathToken token;
    bool is_found = false;
    std::optional<Error> near = {};
  };

  static void compare(Wanted& wanted, const SampledRecord& record, engine::Node node);

  std::vector<Wanted> wanted_;
  std::string_view root_name_;  // If the expression starts with one.
  bool has_met_root_ = false;
  std::optional<Error> other_root_;
  bool has_met_xml_ = false;
};

}  // namespace barq::front
