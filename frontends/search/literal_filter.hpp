// Finds in raw text where the literals that a query requires can be, so that other units need no tree.
#pragma once

#include <bitset>
#include <string>
#include <vector>

#include "query/plan.hpp"

namespace barq::front {

class LiteralFilter {
 public:
  LiteralFilter(const query::Plan& plan, bool is_xml);

  bool is_active() const { return !rules_.empty(); }

  // One thread's way through one piece.
  class Cursor {
   public:
    void start(const LiteralFilter& filter, std::string_view padded_text);

    // A unit that starts at `from` can hold a match only if it reaches past the result. `from` must not go back.
    std::size_t earliest_end(std::size_t from);

   private:
    std::size_t next_occurrence(std::size_t needle, std::size_t from);

    const LiteralFilter* filter_ = nullptr;
    std::string_view text_;
    std::vector<std::size_t> found_;  // For each needle, its next occurrence plus one; 0 before the first search.
    std::vector<std::size_t> clause_ends_;
  };

 private:
  // Besides a literal's own bytes, the signs of another spelling are needles too.
  struct Needle {
    enum class Check : std::uint8_t { none, escapes_wanted_character, splits_a_word };
    std::string text;
    Check check = Check::none;
    bool operator==(const Needle&) const = default;
  };
  using Clause = std::vector<std::size_t>;
  struct Test {
    std::vector<Clause> clauses;
    std::size_t misses = 0;
  };

  bool spell_json(const engine::Requirement& literal, std::vector<Needle>& needles);
  static bool spell_xml(const engine::Requirement& literal, std::vector<Needle>& needles);
  bool counts(const Needle& needle, std::string_view text, std::size_t at) const;

  std::vector<Needle> needles_;
  std::vector<Test> rules_;
  std::bitset<256> wanted_bytes_;
};

}  // namespace barq::front
