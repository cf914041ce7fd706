// The start tags ahead of a reader that the check by masks has found plain, with the marks of their parts
// (engine/simd/xml_check.hpp).
#pragma once

#include <algorithm>
#include <memory>

#include "engine/simd/kernels.hpp"

namespace barq::engine {

class PlainTags {
 public:
  // For another text.
  void start() {
    next_ = end_ = marks_.get();
    pause_ = tags_to_wait_ = 0;
    kernels_ = kernels().wide;
  }

  void rewind(const char* at) {
    if (end_ == marks_.get() || at < base_) {
      next_ = end_ = marks_.get();
    } else {
      next_ = std::lower_bound(static_cast<const std::uint32_t*>(marks_.get()), end_, at - base_);
    }
  }

  // The marks of the tag whose name starts at `name`, or null if it is not known to be plain. They count from `base`.
  const std::uint32_t* find(const char* name, const char* end) {
    while (next_ < end_ && base_ + *next_ < name) ++next_;
    if (next_ == end_) mark_from(name - 1, end);
    return next_ < end_ && base_ + *next_ == name ? next_ : nullptr;
  }
  const char* base() const { return base_; }
  void go_on_after(const std::uint32_t* mark) { next_ = mark + 1; }

 private:
  // A tag that is not plain ends a batch. Where that happens all the time, or tags are rare, marking is a loss, and
  // is tried ever more seldom.
  [[gnu::noinline]] void mark_from(const char* tag, const char* end) {
    constexpr std::size_t kBatch = 8192;
    constexpr std::size_t kFewMarks = 16;
    constexpr std::size_t kLongestPause = 1024;
    if (kernels_ == nullptr) return;
    if (tags_to_wait_ > 0) {
      --tags_to_wait_;
      return;
    }
    if (!marks_) marks_ = std::make_unique_for_overwrite<std::uint32_t[]>(kBatch + kMarkSlack);
    const std::size_t count =
        kernels_->mark_xml_tags(tag, std::min(static_cast<std::size_t>(end - tag), kBatch), marks_.get());
    base_ = tag;
    next_ = marks_.get();
    end_ = next_ + count;
    tags_to_wait_ = count < kFewMarks ? pause_ : 0;
    pause_ = count < kFewMarks ? std::min(2 * pause_ + 1, kLongestPause) : 0;
  }

  const WideKernels* kernels_ = nullptr;
  std::unique_ptr<std::uint32_t[]> marks_;
  const char* base_ = nullptr;
  const std::uint32_t* next_ = nullptr;
  const std::uint32_t* end_ = nullptr;
  std::size_t pause_ = 0;
  std::size_t tags_to_wait_ = 0;
};

}  // namespace barq::engine
