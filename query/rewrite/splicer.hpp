// Makes the changes to one file, in the order of its text.
//
// Changes come in the order of their matches, which is not that of the text: a match may change its last child before a
// match inside it changes the first. So they wait in a queue until no earlier one can come. Then all the changes to one
// site are taken together, the first of each kind winning, and what they leave to do further on, such as an end tag or
// a new sibling, waits as a *step*. A change inside what has been replaced or removed is dropped when its turn comes.
#pragma once

#include <set>
#include <tuple>

#include "engine/formats/typesetter.hpp"
#include "query/run/results.hpp"

namespace barq::query {

using engine::Change;
using engine::Spacing;
using engine::TextRange;

// A splicer's calls throw ReadError.
class Splicer {
 public:
  // All arguments must outlive the splicer.
  Splicer(engine::Typesetter& typesetter, engine::Rewriter& out, Results& results)
      : typesetter_(typesetter), out_(out), results_(results) {}

  void add(Change&& change);
  // No change that is yet to come starts before the offset, and the text has been read as far as the next child.
  void work_until(std::uint64_t offset);
  // Whether the text at the cursor is to be removed, once more has been read.
  bool awaits_removal() const { return removed_until_ > out_.cursor(); }
  // Forgets the changes that are waiting, since their text will not be written.
  void drop_all();

 private:
  struct Queued {
    Change change;
    std::uint64_t order;

    bool operator>(const Queued& other) const {
      return std::pair(change.site.begin, order) > std::pair(other.change.site.begin, other.order);
    }
  };
  struct Step {
    enum class Type : std::uint8_t { splice, remove, insert_after, resume };

    Type type;
    std::uint64_t offset;
    std::uint64_t order;
    Change change;  // A splice uses only the range and the text of its change.
    Spacing spacing;

    // An attribute that goes ends where a new one is added.
    auto rank() const { return std::tuple(offset, type != Type::remove, order); }
    bool operator>(const Step& other) const { return rank() > other.rank(); }
  };
  // The changes to one site that count.
  struct Group {
    Change* whole = nullptr;  // This change replaces or removes the value.
    Change* rename = nullptr;
    Change* fill = nullptr;
    const Change* widest = nullptr;
    std::vector<std::string> before = {};
    std::vector<std::string> inside = {};
    std::vector<std::string> after = {};
  };

  void take_site();
  Group sort_out();
  void change_site(Group& group);
  void change_inside(Group& group, const Spacing& spacing);
  bool claim_attribute(const Change& change);
  void splice(TextRange range, std::string_view text);
  void add_step(Step::Type type, std::uint64_t offset, Change change, Spacing spacing = {});
  void take_step();

  engine::Typesetter& typesetter_;
  engine::Rewriter& out_;
  Results& results_;
  std::vector<Queued> queue_;  // The queue and the steps are heaps.
  std::vector<Step> steps_;
  std::uint64_t next_order_ = 0;
  std::uint64_t removed_until_ = 0;
  std::vector<Change> at_site_;

  // The names that the attributes of one element have been given.
  std::uint64_t element_ = 0;
  std::set<std::string> new_attributes_;
};

}  // namespace barq::query
