#include <algorithm>

#include "engine/base/unreachable.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "query/hints/flaws.hpp"
#include "query/plan/describe.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Node;
using engine::Op;
using engine::Pattern;

class FlawWording {
 public:
  FlawWording(const Flaw& flaw, const engine::Tree& tree)
      : flaw_(flaw), part_(*flaw.part), tree_(tree), is_xml_(tree.scalars() == engine::Scalars::untyped) {}

  std::string text(FlawFinder& finder) const {
    using enum Flaw::Type;
    switch (flaw_.type) {
      case extra_child: return value() + " also has " + child(flaw_.child) + "; add ... to allow more, or use -p";
      case order:
        return value() + " has these parts, but in another order or with others among them; add ..., or use -p";
      case similar_name: return wanted_name() + " is absent, but " + child(flaw_.node) + " is there";
      case other_name:
        return "the nearest is " + child(flaw_.node) + ", not " + wanted_name() + "; barq shape lists the names";
      case syntax_as_text: return literal_text(finder.meant_as_pattern(part_));
      case other_type: return type_text();
      case in_array: return "this is an array with such an item; write [..., " + written() + ", ...]";
      case near_text:
        return "the text is " + value() + ", and a literal must equal all of it; /regex/i searches inside, in any case";
      case other_value: return value_text();
      case other_value_and_type: return other_kind();
      case forbidden: return value() + " has " + child(flaw_.child) + ", which the pattern rules out";
      case missing: return missing_text();
      case variables: return "all parts are in " + value() + ", but no choice for the variables fits them all";
      case not_tried: return value() + " is not tried, since --root or --at leaves it out";
    }
    engine::unreachable();
  }

 private:
  std::string value() const { return mention(tree_, flaw_.node); }

  std::string written() const {
    constexpr std::size_t kLongest = 60;
    const std::string text = pattern_text(part_);
    return text.size() <= kLongest       ? text
           : part_.op() == Op::container ? kind_with_article(part_.container().kind)
                                         : "this part";
  }

  std::string member_called(std::string_view name) const {
    return is_xml_ ? "the attribute " + std::string(name) : "the key " + text::quoted_text(name);
  }

  std::string child(Node node) const {
    if (tree_.kind(node) == Kind::key) return member_called(written_name(tree_, node));
    if (tree_.kind(node) == Kind::element) return "<" + written_name(tree_, node) + ">";
    if (is_container(tree_.kind(node))) return kind_with_article(tree_.kind(node)) + " as an item";
    return (is_xml_ ? "the text " : "the item ") + mention(tree_, node);
  }

  std::string wanted_name() const {
    const Pattern& name = *part_.name();
    if (part_.op() != Op::member) return "<" + name_text(name) + ">";
    return name.is_fixed_name() ? member_called(name_text(name))
                                : (is_xml_ ? "an attribute " : "a key ") + name_text(name);
  }

  std::string literal_text(const std::string& meant) const {
    const bool is_hole = meant == "_" || (meant[0] == '$' && meant.find(' ') == std::string::npos);
    if (!is_xml_ || is_hole)
      return "a quoted " + text::quoted_text(part_.label()) + " is literal text; write " + meant + " without quotes";
    return "the text " + part_.label() + " is read as a literal; write {" + meant + "}";
  }

  Kind wanted_kind() const {
    if (part_.op() == Op::container) return part_.container().kind;
    return part_.op() == Op::literal ? part_.as<engine::form::Literal>().kind : tested_kind(part_);
  }

  std::string other_kind() const {
    const bool is_plain = is_scalar(tree_.kind(flaw_.node)) && tree_.kind(flaw_.node) != Kind::null;
    return (is_plain ? value() : "this") + " is " + kind_with_article(tree_.kind(flaw_.node)) + ", not " +
           kind_with_article(wanted_kind());
  }

  std::string type_text() const {
    if (part_.op() == Op::container) {
      const bool is_packed = holds_json(tree_, flaw_.node) && flaw_.node > 0 && tree_.kind(flaw_.node - 1) == Kind::key;
      return is_packed
                 ? "this is a string that holds JSON; --unpack " + std::string(tree_.text(flaw_.node - 1)) + " reads it"
                 : other_kind();
    }
    if (part_.op() == Op::type || part_.op() == Op::regex) return other_kind();
    const bool is_for_equality =
        part_.op() == Op::literal || part_.as<engine::form::Comparison>().relation == engine::Relation::equal;
    return other_kind() + advice_on_type(wanted_kind(), is_for_equality);
  }

  std::string value_text() const {
    if (part_.op() == Op::negation) return written() + " rules out " + value();
    if (part_.op() == Op::literal && is_xml_ && part_.label().find('$') != std::string::npos)
      return "the text " + written() + " is one literal; a variable takes a whole text, and stands alone";

    return "the nearest has " + value() + " in the place of " + written();
  }

  std::string missing_text() const {
    if (part_.name() == nullptr) return value() + " has nothing in the place of " + written();
    std::string absent = wanted_name() + " is absent from " + value();
    if (!part_.name()->is_fixed_name()) return absent;
    const auto has_name = [&](Node node) {
      return (tree_.kind(node) == Kind::key || tree_.kind(node) == Kind::element) &&
             tree_.text(node) == part_.name()->label();
    };
    for (Node node = flaw_.node + 1; node < tree_.children_end(flaw_.node); node = tree_.after(node)) {
      if (has_name(node))
        return absent + (is_xml_ && (tree_.kind(node) == Kind::key) != (part_.op() == Op::member)
                             ? ", which has " + child(node)
                             : ", or not there often enough");
    }
    for (Node node = flaw_.node + 1; node < tree_.after(flaw_.node); ++node) {
      if (has_name(node)) return absent + ", but is further down; write the levels between, or ** for any depth";
    }
    return absent;
  }

  const Flaw& flaw_;
  const Pattern& part_;
  const engine::Tree& tree_;
  bool is_xml_;
};

}  // namespace

Cause explain_flaw(const Flaw& flaw, const engine::Tree& tree, FlawFinder& finder) {
  return {flaw.node, FlawWording(flaw, tree).text(finder)};
}

}  // namespace barq::query
