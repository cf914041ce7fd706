// Random rules with edits, and the naive way to make them: on the model's tree, with the reference's matches.
#pragma once

#include "support/reference.hpp"

namespace model {

class NaiveEditor {
 public:
  // The documents must outlive it.
  NaiveEditor(Random& random, const std::vector<Value>& documents, std::size_t rules);

  // As a rule file.
  const std::string& rules() const { return rules_; }
  std::vector<Value> edited() const;

  // Whether a value is replaced or removed, and whether a member or an element is renamed.
  bool is_lost(const Value& value) const { return plans_.contains(&value) && plans_.at(&value).fate.has_value(); }
  bool is_renamed(const Value& node) const { return plans_.contains(&node) && !plans_.at(&node).name.empty(); }

 private:
  // What a value becomes: nothing, one new value, or the old one inside that.
  struct Fate {
    int rank;  // A match on its parent comes before one on itself.
    std::optional<Value> value;
    bool wraps = false;
  };
  struct Plan {
    std::optional<Fate> fate;
    std::string name;
    std::vector<Value> before;
    std::vector<Value> after;
    std::vector<Value> inside;
  };

  std::string add_rule(Random& random, const std::string& pattern, const std::vector<const Value*>& matches);
  std::string add_rule_on_parent(Random& random, const std::string& pattern, const std::vector<const Value*>& matches);
  std::string add_rule_on_container(Random& random, const std::string& pattern,
                                    const std::vector<const Value*>& matches);
  Value new_value(Random& random, std::string& spelt) const;
  void decide(const Value& value, const Fate& fate);
  void note_parents(const Value& value);
  void append_edited(const Value& value, std::vector<Value>& out) const;

  const std::vector<Value>& documents_;
  bool is_xml_;
  std::string rules_;
  std::map<const Value*, const Value*> parents_;
  std::map<const Value*, Plan> plans_;
};

}  // namespace model
