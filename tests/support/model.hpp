// Documents and patterns as plain trees. They share no code with the product, which sees only their text.
#pragma once

#include <random>
#include <string>
#include <vector>

namespace model {

struct Value {
  enum Kind { object, array, element, member, string, number, word } kind = word;
  std::string text = {};            // A name, a string, a whole number, or true, false or null.
  std::vector<Value> members = {};  // Each has its value as its one item.
  std::vector<Value> items = {};
  std::string prefix = {};  // p and q are bound to one namespace, r to another.
  int line = 0;             // Set when it is written.
};

struct Pattern {
  enum Op {
    any,
    variable,
    string,
    number,
    word,
    contains,
    above,
    type,
    prefixed,
    either,
    both,
    negation,
    deep,
    object,
    array,
    element,
    member,
    absent,
    gap,
    optional,  // Of a member or an item.
    above_variable,
  } op = any;
  std::string text = {};
  std::vector<Pattern> parts = {};    // Operands; a key and a value; or an element's name.
  std::vector<Pattern> members = {};  // Members, absent members and gaps.
  std::vector<Pattern> items = {};
};

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  std::size_t below(std::size_t count) { return engine_() % count; }
  bool one_in(std::size_t count) { return below(count) == 0; }
  std::string pick(const std::vector<std::string>& choices) { return choices[below(choices.size())]; }

 private:
  std::mt19937 engine_;
};

// With a source of randomness, it uses every spelling that must not matter: escapes, comments, CDATA, white space.
std::string write_records(std::vector<Value>& records, Random* random);
std::string write_pattern(const Pattern& pattern);

}  // namespace model
