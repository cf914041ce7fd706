#pragma once

#include <mutex>

#include "query/run/worker.hpp"

namespace barq::query {

// Workers keep their buffers and learnt states from one search to the next.
class WorkerPool {
 public:
  struct GiveBack {
    WorkerPool* pool;
    void operator()(Worker* worker) const;
  };
  using Loan = std::unique_ptr<Worker, GiveBack>;

  explicit WorkerPool(const Program& program) : program_(program) { spare_.reserve(kMostKept); }

  // The pool must outlive the loan.
  Loan borrow();

 private:
  static constexpr std::size_t kMostKept = 16;

  const Program& program_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Worker>> spare_;  // The mutex guards the spare workers.
};

}  // namespace barq::query
