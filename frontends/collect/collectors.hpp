// The collectors behind the public kinds of search. frontends/search/collector.hpp explains what one is.
#pragma once

#include <functional>

#include "frontends/search/collector.hpp"

namespace barq::front {

// The one that the options ask for. The plan must outlive it. Throws OptionError.
std::unique_ptr<Collector> make_collector(const query::Plan& plan, const SearchOptions& options);

// Shows every unit to a function, in order and on the calling thread.
class UnitVisitor : public Collector {
 public:
  using Visit = std::function<void(const DocumentFormat&, const engine::Tree&)>;

  explicit UnitVisitor(Visit visit)
      : Collector({.each_unit = true, .one_piece_at_a_time = true}), visit_(std::move(visit)) {}

  std::unique_ptr<Gatherer> make_gatherer() override;

 private:
  Visit visit_;
};

}  // namespace barq::front
