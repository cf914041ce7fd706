#include "query/run/worker_pool.hpp"

namespace barq::query {

WorkerPool::Loan WorkerPool::borrow() {
  const std::lock_guard lock(mutex_);
  if (spare_.empty()) return {new Worker(program_), {this}};
  Loan loan(spare_.back().release(), {this});
  spare_.pop_back();
  return loan;
}

void WorkerPool::GiveBack::operator()(Worker* worker) const {
  std::unique_ptr<Worker> owner(worker);
  const std::lock_guard lock(pool->mutex_);
  if (pool->spare_.size() < pool->spare_.capacity()) pool->spare_.push_back(std::move(owner));
}

}  // namespace barq::query
