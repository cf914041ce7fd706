#pragma once

#include <atomic>
#include <cassert>
#include <cstdint>
#include <memory>

namespace barq::query {

// Whether a selector takes a streamed value, which is not yet known when work inside that value begins. What is found
// there counts only if its gate, and all those around that one, turn out to be open. Any thread may ask.
class Gate {
 public:
  explicit Gate(std::shared_ptr<const Gate> outer) : outer_(std::move(outer)) {}

  void decide(bool is_open) {
    assert(state_ == State::undecided);
    state_.store(is_open ? State::open : State::shut, std::memory_order_relaxed);
  }

  // Having no gate is like having an open one.
  friend bool is_open(const Gate* gate) { return worst_state(gate) == State::open; }
  friend bool is_shut(const Gate* gate) { return worst_state(gate) == State::shut; }

 private:
  enum class State : std::uint8_t { open, undecided, shut };

  static State worst_state(const Gate* gate) {
    State worst = State::open;
    for (; gate != nullptr; gate = gate->outer_.get()) {
      if (const State own = gate->state_.load(std::memory_order_relaxed); own > worst) worst = own;
    }
    return worst;
  }

  std::shared_ptr<const Gate> outer_;
  std::atomic<State> state_ = State::undecided;
};

}  // namespace barq::query
