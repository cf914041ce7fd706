// The edits of a rule.
//
// To the matchers, a pattern with edits is an ordinary one. Each part that an edit is about gets a variable of its own,
// which the user cannot name, and the rows of a match then say where that edit is to be made:
//
//   {a: _ => 1, -b: [], ...}      is matched as      {a: _ & $1, b: [] & $2, ...}      replace $1, remove $2
#pragma once

#include <memory>

#include "engine/match/pattern.hpp"

namespace barq::query {

class Scanner;
struct Rule;
struct Template;

struct Operation {
  enum class Action : std::uint8_t {
    replace,  // Replaces a value or a name.
    remove,   // Removes a value, and its key if it has one.
    // For set, prepend and append, the variable stands for a container.
    set,
    prepend,
    append,
    // For the two insertions, the variable stands for the neighbouring item.
    insert_before,
    insert_after,
  };

  Action action = Action::replace;
  std::size_t variable = 0;
  std::shared_ptr<const Template> output = {};  // For `set`, the template's root is an object with one member.
};

// The functions from here to `finish_operations` throw SyntaxError.

// Gives the number of a new variable that the user cannot name.
std::size_t add_place_variable(Rule& rule, std::size_t offset);
// Adds such a variable, and lets it stand for what this part of the rule's pattern matches. The condition is joined to
// the part too, and must hold wherever the part does.
std::size_t mark_place(Rule& rule, engine::Pattern& part, std::optional<engine::Pattern> condition = std::nullopt);
// Makes the rule replace each match by a template, which is all the rest of the scanner's text.
void replace_each_match(Rule& rule, Scanner& in);
void remove_each_match(Rule& rule);
// Analyses the rule's pattern and checks its operations. A rule without operations needs this too.
void finish_operations(Rule& rule);

// Gives the rule with only what the user has asked to match, and without the variables that mark places.
Rule without_edits(Rule rule);

}  // namespace barq::query
