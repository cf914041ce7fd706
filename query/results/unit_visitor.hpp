#pragma once

#include <functional>

#include "query/run/collector.hpp"

namespace barq::query {

// Shows every unit to a function, in order and on the calling thread.
class UnitVisitor : public Collector {
 public:
  using Visit = std::function<void(const engine::DocumentFormat&, const engine::Tree&)>;

  explicit UnitVisitor(Visit visit) : Collector({Feed::units_in_turn}), visit_(std::move(visit)) {}

  std::unique_ptr<Gatherer> make_gatherer() override { return std::make_unique<VisitingGatherer>(visit_); }

 private:
  class VisitingGatherer : public Gatherer {
   public:
    explicit VisitingGatherer(const Visit& visit) : visit_(visit) {}

    void add_unit(const engine::DocumentFormat& format, const engine::Tree& tree, Notes& /*notes*/) override {
      visit_(format, tree);
    }

   private:
    const Visit& visit_;
  };

  Visit visit_;
};

}  // namespace barq::query
