#pragma once

#include <atomic>
#include <mutex>
#include <optional>

namespace barq::query {

// A value that the first thread to need it makes. If making it throws, the next one tries again.
template <class T>
class Lazy {
 public:
  // `make` must fill the optional that it is given.
  template <class Make>
  T& get(const Make& make) {
    if (!is_made_.load(std::memory_order_acquire)) {
      const std::lock_guard lock(mutex_);
      if (!is_made_.load(std::memory_order_relaxed)) make(value_);
      is_made_.store(true, std::memory_order_release);
    }
    return *value_;
  }

 private:
  std::atomic<bool> is_made_ = false;
  std::mutex mutex_;
  std::optional<T> value_;
};

}  // namespace barq::query
