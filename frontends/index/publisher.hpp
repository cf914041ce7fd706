#pragma once

#include "frontends/files/file.hpp"

namespace barq::front {

// Writes an index beside its target and puts it in place whole, or not at all. Its calls throw ReadError.
class Publisher {
 public:
  // Refuses a target that is not an index, or that another writer holds.
  explicit Publisher(std::string target);
  ~Publisher();
  Publisher(const Publisher&) = delete;
  Publisher& operator=(const Publisher&) = delete;

  void append(std::string_view bytes);
  std::uint64_t size() const { return size_; }

  // Writes the header over the first bytes, then syncs and renames. The old file's owner and mode stay.
  void publish(std::string_view header);

 private:
  void lock_target();
  void take_over_owner_and_mode() const;
  std::string new_draft_name() const;

  std::string target_;
  std::string folder_;
  File lock_;
  File draft_;
  std::string draft_name_;  // Empty while the draft has no name, and so cannot be left behind.
  std::uint64_t size_ = 0;
};

}  // namespace barq::front
