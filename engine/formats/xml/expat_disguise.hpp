// Getting a DTD past expat, which knows only the names of XML's first editions and drops the entities that it cannot
// resolve from default values.
//
// Each character that could trouble it is written as an escape that expat takes for part of a name: a marker, six hex
// digits, and the marker again. A character that may start a name has a marker that may too. The names and values that
// expat reports are then turned back.
#pragma once

#include <string>
#include <vector>

#include "engine/base/function_ref.hpp"

namespace barq::engine {

class ExpatDisguise {
 public:
  // Whether to hide the reference to this general entity, at this offset of the text.
  using HidesEntity = FunctionRef<bool(std::string_view name, std::size_t offset, bool is_in_attribute_list)>;

  // With `hides_controls`, the control characters that XML forbids pass too.
  ExpatDisguise(std::string_view text, bool hides_controls, HidesEntity hides_entity);

  const std::string& text() const { return text_; }
  std::size_t original_offset(std::size_t offset) const;

  static std::string reveal(std::string_view disguised);
  static bool has_hidden_entity(std::string_view disguised);

 private:
  struct Anchor {
    std::size_t disguised;
    std::size_t original;
  };

  std::string text_;
  std::vector<Anchor> anchors_ = {{0, 0}};  // One just past each escape.
};

}  // namespace barq::engine
