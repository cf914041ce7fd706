#include "engine/io/mapping.hpp"

#include <sys/mman.h>

#include <atomic>
#include <csignal>
#include <mutex>

namespace barq::engine {

// The signal handler can take no lock, so a range is never taken off its list. A free one is used again instead.
struct GuardedRange {
  std::atomic<bool> is_taken = true;
  std::atomic<bool> has_faulted = false;
  std::atomic<char*> begin = nullptr;
  std::atomic<std::size_t> size = 0;
  GuardedRange* next = nullptr;
};

namespace {

std::atomic<GuardedRange*> guarded_ranges = nullptr;
struct sigaction earlier_handler;

void on_bus_error(int signal, siginfo_t* fault, void* context) {
  for (GuardedRange* range = guarded_ranges; range != nullptr && fault->si_code > 0; range = range->next) {
    char* const begin = range->begin;
    if (begin == nullptr ||
        reinterpret_cast<std::uintptr_t>(fault->si_addr) - reinterpret_cast<std::uintptr_t>(begin) >= range->size)
      continue;
    range->has_faulted = true;
    if (::mmap(begin, range->size, PROT_READ, MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED) return;
  }
  if ((earlier_handler.sa_flags & SA_SIGINFO) != 0) return earlier_handler.sa_sigaction(signal, fault, context);
  ::sigaction(signal, &earlier_handler, nullptr);
  ::raise(signal);
}

GuardedRange* take_guard() {
  static std::once_flag installed;
  std::call_once(installed, [] {
    struct sigaction handler {};
    handler.sa_sigaction = on_bus_error;
    handler.sa_flags = SA_SIGINFO | SA_ONSTACK;
    ::sigaction(SIGBUS, &handler, &earlier_handler);
  });
  for (GuardedRange* range = guarded_ranges; range != nullptr; range = range->next) {
    if (!range->is_taken.exchange(true)) return range;
  }
  auto* const range = new GuardedRange{.next = guarded_ranges};
  while (!guarded_ranges.compare_exchange_weak(range->next, range)) {
  }
  return range;
}

}  // namespace

Mapping::Mapping(File file) : file_(std::move(file)), stamp_(FileStamp::of(file_).value_or(FileStamp())) {
  if (stamp_.size == 0) return;
  guard_ = take_guard();
  void* const start = ::mmap(nullptr, stamp_.size, PROT_READ, MAP_SHARED, file_.descriptor(), 0);
  if (start == MAP_FAILED) {
    guard_->is_taken = false;
    throw_system_error("cannot map it");
  }
  bytes_ = {static_cast<const char*>(start), stamp_.size};
  guard_->has_faulted = false;
  guard_->size = stamp_.size;
  guard_->begin = static_cast<char*>(start);
}

Mapping::~Mapping() {
  if (guard_ == nullptr) return;
  ::munmap(guard_->begin.exchange(nullptr), bytes_.size());
  guard_->is_taken = false;
}

bool Mapping::is_intact() const {
  const std::optional<FileStamp> now = FileStamp::of(file_);
  return (guard_ == nullptr || !guard_->has_faulted) && now && now->size == stamp_.size &&
         now->written == stamp_.written;
}

}  // namespace barq::engine
