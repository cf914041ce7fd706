// What the writers of JSON and of XML have in common.
#pragma once

#include <string>

#include "engine/tree/tree.hpp"

namespace barq::engine {

// By default a value is written on one line.
struct Layout {
  bool is_pretty = false;
  bool is_text_only = false;  // An element is all the text in it, without markup.
};

// Writes a streamed value as its pieces go by. The parts add up to what is written for the whole tree.
class PartWriter {
 public:
  virtual ~PartWriter() = default;

  // `header` is a streamed value without its children, and must last until it is closed. `has_text` says whether some
  // child is text, and `is_spaced` whether white space stands before the tag.
  virtual void open(std::string& out, const Tree& header, bool has_text, bool is_spaced) = 0;
  // The roots of the tree are the next children.
  virtual void add(std::string& out, const Tree& children) = 0;
  virtual void close(std::string& out, const Tree& header, bool is_spaced) = 0;
};

}  // namespace barq::engine
