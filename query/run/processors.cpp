#include "query/run/processors.hpp"

#include <pthread.h>

#include <algorithm>

namespace barq::query {

Processors::Processors() : is_known_(::sched_getaffinity(0, sizeof allowed_, &allowed_) == 0) {}

unsigned Processors::count() const {
  return is_known_ ? static_cast<unsigned>(CPU_COUNT(&allowed_)) : std::thread::hardware_concurrency();
}

// If either of these fails, the thread stays where it is, which does no harm.
void Processors::send_to_another(std::thread& made) const {
  const int own = ::sched_getcpu();
  if (!is_known_ || own < 0 || count() < 2) return;
  cpu_set_t others = allowed_;
  CPU_CLR(static_cast<std::size_t>(own), &others);
  ::pthread_setaffinity_np(made.native_handle(), sizeof others, &others);
}

void Processors::allow_to_this_thread() const {
  if (is_known_) ::sched_setaffinity(0, sizeof allowed_, &allowed_);
}

unsigned thread_count(unsigned wanted) {
  constexpr unsigned kMostByDefault = 16;
  constexpr unsigned kMost = 256;
  return wanted > 0 ? std::min(wanted, kMost) : std::clamp(Processors().count(), 1U, kMostByDefault);
}

}  // namespace barq::query
