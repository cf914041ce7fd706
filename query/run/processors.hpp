// How many threads to use, and where they start.
#pragma once

#include <sched.h>

#include <thread>

namespace barq::query {

// The processors that the constructing thread may run on.
class Processors {
 public:
  Processors();

  unsigned count() const;

  // In a virtual machine, Linux may leave a new thread beside its maker for a second while another processor is idle.
  // So the maker sends it elsewhere, and the thread then takes all its freedom back.
  void send_to_another(std::thread& made) const;
  void allow_to_this_thread() const;

 private:
  cpu_set_t allowed_{};
  bool is_known_;
};

// 0 asks for the default.
unsigned thread_count(unsigned wanted);

}  // namespace barq::query
