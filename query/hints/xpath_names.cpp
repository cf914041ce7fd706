#include "query/hints/xpath_names.hpp"

#include <algorithm>
#include <utility>

#include "query/hints/wording.hpp"

namespace barq::query {

using engine::Kind;

namespace {

std::string name_in_words(std::string_view name, bool is_attribute) {
  return is_attribute ? "the attribute @" + std::string(name) : "<" + std::string(name) + ">";
}

}  // namespace

XPathNames::XPathNames(std::string_view expression, const engine::Pattern* pattern) : pattern_(pattern) {
  const std::vector<XPathToken> tokens = split_xpath(expression);
  const auto text_before = [&](std::size_t at, std::size_t steps) {
    return at >= steps ? tokens[at - steps].text : "";
  };
  std::size_t depth_in_not = 0;  // Inside not(), a name is meant to be absent.
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    const XPathToken& token = tokens[at];
    if (token.text == "(" && (depth_in_not > 0 || text_before(at, 1) == "not")) ++depth_in_not;
    if (token.text == ")" && depth_in_not > 0) --depth_in_not;
    if (token.text == "]" && text_before(at, 1) == "0" && text_before(at, 2) == "[") has_position_0_ = true;
    if (depth_in_not > 0 || (token.type != XPathToken::Type::element && token.type != XPathToken::Type::attribute))
      continue;
    const bool follows_step = at >= 2 && text_before(at, 1) == "/" && tokens[at - 2].type == XPathToken::Type::element;
    wanted_.push_back({token, text_before(at, 1) == "=", follows_step ? text_before(at, 2) : ""});
  }
  is_absolute_ = tokens[0].text == "/";
  const std::size_t first = is_absolute_ ? 1 : 0;
  if (first < tokens.size() && tokens[first].type == XPathToken::Type::element) root_name_ = tokens[first].text;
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
  std::vector<engine::Node> open{engine::kNoNode};
  for (engine::Node node = 0; node < tree.length(); ++node) {
    if (tree.kind(node) == Kind::bar) {
      open.pop_back();
      continue;
    }
    for (Wanted& wanted : wanted_) {
      if (tree.kind(node) != Kind::string && !wanted.is_found_in_parent) compare(wanted, record, node, open.back());
    }
    open.push_back(node);
  }
}

void XPathNames::compare(Wanted& wanted, const SampledRecord& record, engine::Node node, engine::Node parent) {
  const std::string_view name = wanted.token.text;
  const std::string_view local = name.substr(name.find(':') + 1);
  const bool wants_attribute = wanted.token.type == XPathToken::Type::attribute;
  const bool is_attribute = record.tree.kind(node) == Kind::key;
  const bool wants_similar = !wanted.is_found && !wanted.near;
  if (record.tree.text(node) != local && !(wants_similar && are_similar(record.tree.text(node), local))) return;
  const std::string written = written_name(record.tree, node);
  if (written != name || wants_attribute != is_attribute) {
    if (wants_similar)
      wanted.near = Error(name_in_words(name, wants_attribute) + " is absent, but " +
                              name_in_words(written, is_attribute) + " is there",
                          record.position_of(node));
    return;
  }
  const std::string parent_name = parent == engine::kNoNode ? "" : written_name(record.tree, parent);
  wanted.is_found_in_parent = wanted.parent.empty() || wanted.parent == parent_name;
  if (std::exchange(wanted.is_found, true) || wanted.is_found_in_parent) return;
  wanted.near = Error("<" + written + "> is in no <" + std::string(wanted.parent) + "> directly" +
                          (parent_name.empty() ? "" : ", but in <" + parent_name + ">") + "; // allows any depth",
                      record.position_of(node));
}

std::optional<Error> XPathNames::cause_in_start() const {
  if (pattern_ == nullptr) return has_met_root_ ? std::nullopt : other_root_;
  const engine::Pattern* const name = pattern_->name();
  if (name == nullptr || !name->is_fixed_name() || root_name_.empty() || (root_name_ == name->label()) == is_absolute_)
    return std::nullopt;
  return Error("with -e, each <" + name->label() +
               "> is the root and the context; start with a child's name, or with @ or .");
}

std::vector<Error> XPathNames::causes() const {
  if (!has_met_xml_) return {};
  if (has_position_0_) return {Error("positions in XPath start at 1, so [0] selects nothing")};
  std::vector<Error> causes;
  for (const Wanted& wanted : wanted_) {
    if (wanted.is_found_in_parent) continue;
    const std::string name(wanted.token.text);
    const std::string absent = name_in_words(name, wanted.token.type == XPathToken::Type::attribute) + " is absent; ";
    const std::string quoting = "a string goes in quotes, as in '" + name + "'";
    causes.push_back(wanted.follows_equals && !wanted.is_found
                         ? Error(absent + quoting)
                         : wanted.near.value_or(Error(absent + "barq shape lists the names")));
  }
  if (!causes.empty()) return causes;
  return {
      cause_in_start().value_or(Error("all these names occur, so a test rules them out; = takes all of a text with its "
                                      "white space, unlike contains() and normalize-space()"))};
}

}  // namespace barq::query
