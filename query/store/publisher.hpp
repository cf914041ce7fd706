#pragma once

#include "engine/io/draft.hpp"

namespace barq::query {

// Writes an index beside its target and puts it in place whole, or not at all. Its calls throw ReadError.
class Publisher {
 public:
  // Refuses a target that is not an index, or that another writer holds.
  explicit Publisher(const std::string& target);

  void append(std::string_view bytes);
  std::uint64_t size() const { return size_; }

  // Writes the header over the first bytes, then syncs and renames. The old file's owner and mode stay.
  void publish(std::string_view header);

 private:
  void lock_target();

  std::string target_;
  engine::File lock_;
  std::optional<engine::Draft> draft_;
  std::uint64_t size_ = 0;
};

}  // namespace barq::query
