// A pattern as the matchers see it: a tree of operations, free of any syntax. Each part has the `form` that was
// written, and the `facts` that `analyse` derives from it.
#pragma once

#include <array>
#include <cassert>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "engine/match/facts.hpp"

namespace re2 {
class RE2;
}

namespace barq::engine {

struct Pattern;

// One pattern inside another. A Subpattern is never null, and a copy is deep.
class Subpattern {
 public:
  Subpattern();
  Subpattern(const Subpattern& other);
  Subpattern(Subpattern&& other) noexcept;
  Subpattern& operator=(Subpattern other) noexcept;
  ~Subpattern();

  Pattern& operator*() { return *pattern_; }
  const Pattern& operator*() const { return *pattern_; }
  const Pattern* operator->() const { return pattern_.get(); }

 private:
  std::unique_ptr<Pattern> pattern_;
};

enum class Relation : std::uint8_t { less, less_equal, equal, greater_equal, greater };

// Whether a node must, may or must not have a member.
enum class Presence : std::uint8_t { required, optional, forbidden };

// The members of a container. Their order means nothing, so they are kept sorted by presence.
class Members {
 public:
  // Gives the new member, whose key and value match anything.
  Pattern& add(Presence presence);
  void remove_last(Presence presence);

  std::span<Pattern> all();
  std::span<const Pattern> all() const;
  std::span<const Pattern> with(Presence presence) const;
  std::span<const Pattern> required() const { return with(Presence::required); }
  std::span<const Pattern> optional() const { return with(Presence::optional); }
  std::span<const Pattern> forbidden() const { return with(Presence::forbidden); }
  // The required members, and then the optional ones.
  std::span<const Pattern> allowed() const;

 private:
  std::vector<Pattern> list_;
  std::array<std::uint32_t, 4> starts_{};  // Where each presence starts in the list, and where the last ends.
};

namespace form {

struct Any {};

struct Variable {
  std::uint32_t number = 0;
  std::string name;
};

// A string, boolean or null. As a key or name it stands for that local name in any namespace.
struct Literal {
  Kind kind = Kind::string;
  std::string text;
};

// A comparison with a number or a string. A number literal is a comparison for equality, since one value has many
// spellings.
struct Comparison {
  Kind kind = Kind::number;
  Relation relation = Relation::equal;
  std::string text;
};

struct Regex {
  std::shared_ptr<const re2::RE2> compiled;
  std::string written;
};

struct Type {
  Kind kind = Kind::string;
};

struct QualifiedName {
  std::string local;
  std::string qualifier;  // A prefix as the document writes it, or a URI.
  bool is_uri = false;
};

struct Either {
  std::vector<Pattern> branches;
};

struct Both {
  std::vector<Pattern> operands;
};

struct Negation {
  Subpattern operand;
};

// The operand matches here or anywhere below.
struct Deep {
  Subpattern operand;
};

// A comparison with the value of a variable, which must be bound elsewhere.
struct VariableComparison {
  Relation relation = Relation::less;
  Variable variable;
};

// An item that may be left out. It stands only among a container's items.
struct Optional {
  Subpattern operand;
};

struct Member {
  Presence presence = Presence::required;
  Subpattern key;
  Subpattern value;
};

// An object, array or element.
struct Container {
  Kind kind = Kind::object;
  std::optional<Subpattern> name;  // Only an element has a name.
  Members members;
  std::vector<Pattern> items;
  std::vector<char> gaps = {0};  // gaps[i]: any siblings may stand before item i. The last entry is for the end.
  bool is_open = false;          // Other members are allowed.
  bool is_unordered = false;     // The items are matched like the members of an open object.

  Pattern& add_item();
  void add_gap() { gaps.back() = 1; }
};

}  // namespace form

// There is one Op for each form, in the order of the variant. A switch on an Op must have no `default`.
enum class Op : std::uint8_t {
  any,
  variable,
  literal,
  comparison,
  regex,
  type,
  qualified_name,
  either,
  both,
  negation,
  deep,
  variable_comparison,
  optional,
  member,
  container,
};

struct Pattern {
  std::variant<form::Any, form::Variable, form::Literal, form::Comparison, form::Regex, form::Type, form::QualifiedName,
               form::Either, form::Both, form::Negation, form::Deep, form::VariableComparison, form::Optional,
               form::Member, form::Container>
      form;
  std::uint32_t offset = 0;  // Where the part starts in the query's text, for messages.
  Facts facts;

  Op op() const { return static_cast<Op>(form.index()); }

  template <class Form>
  const Form& as() const {
    assert(std::holds_alternative<Form>(form));
    return *std::get_if<Form>(&form);
  }
  const form::Member& member() const { return as<form::Member>(); }
  const form::Container& container() const { return as<form::Container>(); }
  bool is_container_of(Kind kind) const { return op() == Op::container && container().kind == kind; }
  std::span<const Pattern> items_of(ItemGroup group) const {
    return {container().items.data() + group.first, group.count};
  }

  // What is tried on the node's name: a member's key or an element's name. Null for all else.
  const Pattern* name() const {
    if (op() == Op::member) return &*member().key;
    return op() == Op::container && container().name ? &**container().name : nullptr;
  }

  // As a key or name, a literal string matches the local name `label()` in any namespace.
  bool is_literal_string() const { return op() == Op::literal && as<form::Literal>().kind == Kind::string; }

  // Whether the pattern, as a key or name, matches no other local name than `label()`.
  bool is_fixed_name() const { return op() == Op::qualified_name || is_literal_string(); }

  // The text of a literal, or the local name of a qualified one.
  const std::string& label() const {
    return op() == Op::literal ? as<form::Literal>().text : as<form::QualifiedName>().local;
  }
};

static_assert(std::variant_size_v<decltype(Pattern::form)> == static_cast<std::size_t>(Op::container) + 1);

inline std::span<Pattern> Members::all() { return list_; }
inline std::span<const Pattern> Members::all() const { return list_; }
inline std::span<const Pattern> Members::with(Presence presence) const {
  const auto rank = static_cast<std::size_t>(presence);
  return {list_.data() + starts_[rank], starts_[rank + 1] - starts_[rank]};
}

inline std::span<const Pattern> Members::allowed() const { return {list_.data(), list_.size() - forbidden().size()}; }

// Whether a member or an item is optional.
inline bool may_be_left_out(const Pattern& part) {
  return part.op() == Op::optional || (part.op() == Op::member && part.member().presence == Presence::optional);
}

// What a member or an item asks of the child that it takes.
inline const Pattern& operand_of(const Pattern& part) {
  return part.op() == Op::optional ? *part.as<form::Optional>().operand : part;
}

// What a part is tried on, seen from the pattern that it is in.
enum class Role : std::uint8_t { same_node, name, child };

// Calls `visit(part, role)` with each of the patterns directly inside one, which may be const or not.
template <class P, class Visit>
void for_each_part(P& pattern, const Visit& visit) {
  const auto visit_all = [&](auto&& parts, Role role) {
    for (auto& part : parts) visit(part, role);
  };
  switch (pattern.op()) {
    case Op::any:
    case Op::variable:
    case Op::literal:
    case Op::comparison:
    case Op::regex:
    case Op::type:
    case Op::qualified_name:
    case Op::variable_comparison: return;
    case Op::optional: return visit(*std::get<form::Optional>(pattern.form).operand, Role::same_node);
    case Op::either: return visit_all(std::get<form::Either>(pattern.form).branches, Role::same_node);
    case Op::both: return visit_all(std::get<form::Both>(pattern.form).operands, Role::same_node);
    case Op::negation: return visit(*std::get<form::Negation>(pattern.form).operand, Role::same_node);
    case Op::deep: return visit(*std::get<form::Deep>(pattern.form).operand, Role::same_node);
    case Op::member:
      visit(*std::get<form::Member>(pattern.form).key, Role::name);
      return visit(*std::get<form::Member>(pattern.form).value, Role::child);
    case Op::container: {
      auto& container = std::get<form::Container>(pattern.form);
      if (container.name) visit(**container.name, Role::name);
      visit_all(container.members.all(), Role::child);
      return visit_all(container.items, Role::child);
    }
  }
}

// Whether a pattern, or any part of it at any depth, has the property.
template <class Predicate>
bool any_part(const Pattern& pattern, const Predicate& has_property) {
  bool found = has_property(pattern);
  for_each_part(pattern, [&](const Pattern& part, Role /*role*/) { found = found || any_part(part, has_property); });
  return found;
}

// Whether the pattern holds only if its parts fail, as a negation or a forbidden member does.
bool negates(const Pattern& pattern);

// Fills in the facts, numbering the parts from `next_id` on.
void analyse(Pattern& pattern, std::uint32_t& next_id);

// The kind of scalar that a comparison, regex or type test is about.
Kind tested_kind(const Pattern& test);

// Whether a comparison, regex or type test accepts a scalar.
bool passes_test(const Pattern& test, Kind kind, std::string_view text, Scalars scalars);

// Whether one scalar stands in this relation to another.
bool passes_comparison(Kind kind, std::string_view text, Relation relation, Kind other_kind,
                       std::string_view other_text, Scalars scalars);

}  // namespace barq::engine
