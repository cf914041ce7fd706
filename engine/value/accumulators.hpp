// An accumulator is what one aggregate, such as a sum, has taken in for one group.
//
// Each thread fills its own. Their states travel as bytes and are merged in the order of the input, so the result does
// not depend on how the input was shared out.
#pragma once

#include <memory>

#include "engine/value/packing.hpp"

namespace barq::engine {

class Accumulator {
 public:
  virtual ~Accumulator() = default;

  // Takes in a value that is not absent. Returns false if it wanted a number and got none. Throws ValueError.
  virtual bool add(const Value& value) = 0;
  // Appends the state to `out`, and starts again from nothing.
  virtual void move_to(std::string& out) = 0;
  // Takes in a state that `move_to` has written, of values that came after its own.
  virtual void merge(ByteReader& in) = 0;
  // The result is valid until this accumulator changes or the unpacker is cleared.
  virtual Value result(Unpacker& unpacker) const = 0;
};

std::unique_ptr<Accumulator> make_count();
// A sum is exact in decimal, and a mean has 17 digits.
std::unique_ptr<Accumulator> make_sum();
std::unique_ptr<Accumulator> make_mean();
// These take numbers, or strings if there are none. Of equal values, the first stays.
std::unique_ptr<Accumulator> make_min();
std::unique_ptr<Accumulator> make_max();
std::unique_ptr<Accumulator> make_list();

}  // namespace barq::engine
