#include "engine/tree/digests.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "engine/base/interner.hpp"

namespace barq::engine {

Digest Digests::of_label(Kind kind, std::string_view label) const {
  const XXH128_hash_t hash = XXH3_128bits_withSeed(label.data(), label.size(), seed_);
  return {hash.low64, hash.high64 + static_cast<std::uint64_t>(kind)};
}

// Hashes the node's label, the sum of its members, which may stand in any order, and then its items. No label has the
// kinds `hole` and `bar`, so they mark a namespace and the whole list.
Digest Digests::of_parent(const Tree& tree, Node node) {
  parts_.resize(2);
  parts_[0] = of_label(tree.kind(node), tree.text(node));
  parts_[1] = {};
  for (Node child = node + 1; child < tree.children_end(node); child = tree.after(child)) {
    if (tree.kind(child) == Kind::key) {
      parts_[1] = {parts_[1].low + digests_[child].low, parts_[1].high + digests_[child].high};
    } else {
      parts_.push_back(digests_[child]);
    }
  }
  const Namespace* const name_space = tree.name_space(node);
  if (name_space != nullptr && !name_space->uri.empty()) parts_.push_back(of_label(Kind::hole, name_space->uri));
  return of_label(Kind::bar, bytes_of(parts_));
}

// At a node's bar, all its children are done.
void Digests::work_out(const Tree& tree) {
  if (digests_.size() < tree.length()) digests_.resize(tree.length());
  for (Node at = 0; at < tree.length(); ++at) {
    const Kind kind = tree.kind(at);
    if (kind == Kind::bar) {
      digests_[tree.after(at) + 1] = of_parent(tree, tree.after(at) + 1);
    } else if (is_scalar(kind)) {
      number_.clear();
      if (kind == Kind::number) append_canonical_number(number_, tree.text(at));
      digests_[at] = of_label(kind, kind == Kind::number ? number_ : tree.text(at));
      ++at;
    }
  }
}

}  // namespace barq::engine
