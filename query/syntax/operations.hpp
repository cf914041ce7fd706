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
    replace,  // A value, or a name.
    remove,   // A value, with its key.
    // These three are about a container.
    set,
    prepend,
    append,
    // And these two about an item.
    insert_before,
    insert_after,
  };

  Action action = Action::replace;
  std::size_t variable = 0;
  std::shared_ptr<const Template> output = {};  // For `set`, its root is an object with one member.
};

// These throw SyntaxError.
// Gives the number of a new variable that the user cannot name.
std::size_t add_place_variable(Rule& rule, std::size_t offset);
// The same, and lets it stand for what this part of the rule's pattern matches. `condition` must always hold there.
std::size_t mark_place(Rule& rule, engine::Pattern& part, std::optional<engine::Pattern> condition = std::nullopt);
// Makes the rule replace each match by a template, which is all the rest of the scanner's text.
void replace_each_match(Rule& rule, Scanner& in);
void remove_each_match(Rule& rule);
// Analyses the pattern, with or without operations, and checks those.
void finish_operations(Rule& rule);

// What the user has asked to match.
Rule without_edits(Rule rule);

}  // namespace barq::query
