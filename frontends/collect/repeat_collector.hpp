// The repeats table over a whole collection, as a finder of duplicates.
#pragma once

#include <barq/inspect.hpp>

#include "engine/repeats.hpp"
#include "frontends/search/collector.hpp"

namespace barq::front {

// Equal values form a class. It counts the values of each, and keeps their first few places and one sample.
//
// What it keeps of nested values overlaps, and would take depth times size if each were kept by itself. So a sample
// that lies inside another is only an offset into that one, and a path is kept as its difference from the one before.
class RepeatCollector : public Collector {
 public:
  explicit RepeatCollector(std::uint64_t min_size);

  std::unique_ptr<Gatherer> make_gatherer() override;
  void merge(const Place& place, std::string_view note, Results& results) override;
  void end_file(const FileSummary& /*summary*/, Results& /*results*/) override {}

  std::vector<Repeat> most_frequent(std::uint64_t top) const;

 private:
  class Counter;

  struct Class {
    std::uint64_t count = 0;
    std::uint64_t sample = 0;  // Its offset in `samples_`, once the class has two values.
    std::uint32_t size = 0;
    std::uint8_t format = 0;
  };

  void count(const DocumentFormat& format, const engine::Tree& tree, Notes& notes);
  void keep_samples(const engine::Tree& tree, engine::Node outermost);
  Repeat describe(const Class& repeated) const;

  std::uint64_t min_size_;
  engine::Repeats<engine::Tree> numbers_;
  std::vector<Class> classes_;  // By their numbers.
  std::string samples_;
  std::vector<std::uint64_t> sample_offsets_;  // Of each position of the subtree that was kept last.
  engine::Interner files_;
  std::string places_;
  std::string last_path_;
};

}  // namespace barq::front
