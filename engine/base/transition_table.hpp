#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace barq::engine {

// The transitions that a lazy automaton has worked out so far: (state, letter) -> state.
class TransitionTable {
 public:
  static constexpr std::uint32_t kUnknown = ~std::uint32_t{0};

  std::uint32_t find(std::uint32_t state, std::uint64_t letter) const { return slots_[slot_of(state, letter)].target; }

  void add(std::uint32_t state, std::uint64_t letter, std::uint32_t target) {
    ++count_;
    if (count_ * 4 > slots_.size()) {
      for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(slots_.size() * 2))) {
        if (slot.target != kUnknown) slots_[slot_of(slot.state, slot.letter)] = slot;
      }
    }
    slots_[slot_of(state, letter)] = {letter, state, target};
  }

  template <class Compute>
  std::uint32_t find_or_add(std::uint32_t state, std::uint64_t letter, const Compute& compute) {
    std::uint32_t target = find(state, letter);
    if (target != kUnknown) return target;
    target = compute();
    add(state, letter, target);
    return target;
  }

  std::size_t memory() const { return slots_.size() * sizeof(Slot); }

 private:
  struct Slot {
    std::uint64_t letter = 0;
    std::uint32_t state = 0;
    std::uint32_t target = kUnknown;
  };

  std::size_t slot_of(std::uint32_t state, std::uint64_t letter) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = (((letter ^ letter >> 32) * 0x9E3779B97F4A7C15 + state * 0xC2B2AE3D27D4EB4F) >> 32) & mask;
    while (slots_[at].target != kUnknown && (slots_[at].letter != letter || slots_[at].state != state)) {
      at = (at + 1) & mask;
    }
    return at;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t count_ = 0;
};

}  // namespace barq::engine
