#include "frontends/hints/xpath_names.hpp"

#include <algorithm>

#include "query/hints/wording.hpp"

namespace barq::front {

using engine::Kind;

namespace {

std::string name_in_words(std::string_view name, bool is_attribute) {
  return is_attribute ? "the attribute @" + std::string(name) : "<" + std::string(name) + ">";
}

}  // namespace

XPathNames::XPathNames(std::string_view expression, bool is_on_documents) {
  const std::vector<XPathToken> tokens = split_xpath(expression);
  for (const XPathToken& token : tokens) {
    if (token.type == XPathToken::Type::element || token.type == XPathToken::Type::attribute)
      wanted_.push_back({token});
  }
  const std::size_t first = tokens[0].text == "/" ? 1 : 0;
  if (is_on_documents && first < tokens.size() && tokens[first].type == XPathToken::Type::element)
    root_name_ = tokens[first].text;
}

void XPathNames::look_at(const SampledRecord& record) {
  const engine::Tree& tree = record.tree;
  if (tree.kind(0) != Kind::element) return;
  has_met_xml_ = true;
  has_met_root_ = has_met_root_ || root_name_.empty() || written_name(tree, 0) == root_name_;
  if (!has_met_root_ && !other_root_) {
    other_root_ = Error("the root element is <" + written_name(tree, 0) + ">; //" + std::string(root_name_) +
                            " finds that name at any depth",
                        record.position_of(0));
  }
  for (Wanted& wanted : wanted_) {
    for (engine::Node node = 0; node < tree.length() && !wanted.is_found; ++node) {
      if (tree.kind(node) == Kind::key || tree.kind(node) == Kind::element) compare(wanted, record, node);
    }
  }
}

void XPathNames::compare(Wanted& wanted, const SampledRecord& record, engine::Node node) {
  const std::string_view name = wanted.token.text;
  const std::string_view local = name.substr(name.find(':') + 1);
  const bool wants_attribute = wanted.token.type == XPathToken::Type::attribute;
  const bool is_attribute = record.tree.kind(node) == Kind::key;
  if (record.tree.text(node) != local && (wanted.near || !query::are_similar(record.tree.text(node), local))) return;
  const std::string written = written_name(record.tree, node);
  wanted.is_found = written == name && wants_attribute == is_attribute;
  if (wanted.is_found || wanted.near) return;
  wanted.near = Error(
      name_in_words(name, wants_attribute) + " is absent, but " + name_in_words(written, is_attribute) + " is there",
      record.position_of(node));
}

std::vector<Error> XPathNames::causes() const {
  if (!has_met_xml_) return {};
  std::vector<Error> causes;
  for (const Wanted& wanted : wanted_) {
    if (wanted.is_found) continue;
    const std::string name = name_in_words(wanted.token.text, wanted.token.type == XPathToken::Type::attribute);
    causes.push_back(wanted.near.value_or(Error(name + " is absent; barq shape lists the names")));
  }
  if (!causes.empty()) return causes;
  if (!has_met_root_) return {*other_root_};
  return {Error("all these names occur, so a step or a test rules them out; barq shape lists their paths")};
}

}  // namespace barq::front
