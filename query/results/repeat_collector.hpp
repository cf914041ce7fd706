// Finds the values that occur most often in a whole collection.
#pragma once

#include <barq/inspect.hpp>
#include <deque>

#include "engine/base/interner.hpp"
#include "engine/tree/digests.hpp"
#include "query/run/collector.hpp"

namespace barq::query {

// Values with the same digest form a class. Which classes come out on top is known only at the end, so each needs
// its first few places and one sample. Those are spooled, and memory holds little more than its digest and its count.
//
// The samples and paths of nested values overlap, and would take depth times size if each were kept by itself. So a
// sample that lies inside another is only a stretch of that one, and a path is kept as its difference from the one
// before.
class RepeatCollector : public Collector {
 public:
  explicit RepeatCollector(std::uint64_t min_size);

  std::unique_ptr<Gatherer> make_gatherer() override;
  void merge(const Place& place, std::string_view note, Results& results) override;
  void end_file(const FileSummary& /*summary*/, Results& /*results*/) override {}

  // Throws ReadError if a temporary file fails.
  std::vector<Repeat> most_frequent(std::uint64_t top) const;

 private:
  struct Class {
    engine::Digest digest;
    std::uint64_t count = 0;
    std::uint64_t sample = 0;  // Where the class's second value is in `samples_`, once it has two.
    std::uint32_t size = 0;    // The nodes of that value.
    std::uint32_t sample_size = 0;
  };

  std::uint32_t number_of(const engine::Digest& digest);
  void keep_place(std::uint32_t number, const Place& place, std::string_view file);
  Repeat describe(const Class& repeated) const;

  std::uint64_t min_size_;
  std::uint64_t seed_;
  std::deque<Class> classes_;         // The classes are in the order of their first values.
  std::vector<std::uint32_t> slots_;  // A hash table of the classes' numbers, plus one.

  // The unit in hand, packed; the stretch of it that was kept last; and where that is in `samples_`.
  std::string unit_;
  std::pair<std::size_t, std::size_t> kept_;
  std::uint64_t kept_at_ = 0;
  engine::Spool samples_;

  engine::Interner files_;
  std::string last_path_;
  std::string new_places_;
  engine::Spool places_;
  std::vector<std::size_t> place_batches_;  // The size of each batch of places.
};

}  // namespace barq::query
