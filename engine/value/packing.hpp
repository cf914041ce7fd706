// Values as bytes that outlive their trees, for another thread, a file or another process. Packing keeps all that a
// writer shows: the spelling of numbers, the order of members, prefixes, and the spaces in mixed content.
#pragma once

#include "engine/io/bytes.hpp"
#include "engine/value/value.hpp"

namespace barq::engine {

void pack(std::string& out, const Value& value);

// Packs one position of a tree. Those of a subtree, in order, are a packed value.
void pack_symbol(std::string& out, const Tree& tree, Node at);

class Unpacker {
 public:
  // Takes one value. It points into the reader's bytes and into this unpacker, and is valid until `clear`.
  Value unpack(ByteReader& in);
  void clear();

 private:
  Value unpack_subtree(Kind root, ByteReader& in);

  Tree subtrees_;
  Arena namespaces_;
};

}  // namespace barq::engine
