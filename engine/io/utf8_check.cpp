// simdjson validates through a static object, which exit() destroys under the threads that still search. Exit handlers
// run in reverse order, so one that is installed after its first use can close the way to it in time.
#include "engine/io/utf8_check.hpp"

#include <simdjson.h>

#include <atomic>
#include <cstdlib>
#include <thread>

#include "engine/text/utf8.hpp"

namespace barq::engine {
namespace {

std::atomic<bool> is_exiting = false;
std::atomic<unsigned> threads_validating = 0;

void stop_using_simdjson() {
  is_exiting = true;
  // After a fork, the count may be of threads that are gone.
  for (int waits = 0; threads_validating != 0 && waits < 1000; ++waits)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

}  // namespace

bool is_valid_utf8(std::string_view text) {
  static const bool is_guarded = simdjson::validate_utf8("", 0) && std::atexit(stop_using_simdjson) == 0;
  ++threads_validating;
  const bool is_valid = is_guarded && !is_exiting ? simdjson::validate_utf8(text.data(), text.size())
                                                  : text::find_bad_utf8(text) == text.size();
  --threads_validating;
  return is_valid;
}

}  // namespace barq::engine
