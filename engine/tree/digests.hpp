// A digest of 128 bits for each subtree, which equal subtrees share. Unlike the numbers of repeats.hpp, a digest needs
// no table, so any thread can work it out for itself.
#pragma once

#include <string>
#include <vector>

#include "engine/tree/tree.hpp"

namespace barq::engine {

struct Digest {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  bool operator==(const Digest&) const = default;
};

class Digests {
 public:
  // Digests can be compared if they have the same seed. A random one keeps anybody from aiming at a collision.
  explicit Digests(std::uint64_t seed) : seed_(seed) {}

  void work_out(const Tree& tree);
  const Digest& of(Node node) const { return digests_[node]; }

 private:
  Digest of_label(Kind kind, std::string_view label) const;
  Digest of_parent(const Tree& tree, Node node);

  std::uint64_t seed_;
  std::vector<Digest> digests_;
  std::vector<Digest> parts_;
  std::string number_;
};

}  // namespace barq::engine
