#pragma once

#include <memory>
#include <vector>

namespace barq::engine {

// Working memory for a recursive function: one T for each level, kept between calls.
template <class T>
class ScratchStack {
 public:
  class Lease {
   public:
    explicit Lease(ScratchStack& stack) : stack_(stack) {
      if (stack.used_ == stack.levels_.size()) stack.levels_.push_back(std::make_unique<T>());
      item_ = stack.levels_[stack.used_++].get();
    }
    ~Lease() { --stack_.used_; }
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;

    T& operator*() const { return *item_; }
    T* operator->() const { return item_; }

   private:
    ScratchStack& stack_;
    T* item_;
  };

  Lease borrow() { return Lease(*this); }

 private:
  std::vector<std::unique_ptr<T>> levels_;
  std::size_t used_ = 0;
};

}  // namespace barq::engine
