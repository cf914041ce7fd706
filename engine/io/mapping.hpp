// A file in memory that another program may cut short or write over meanwhile.
//
// Touching a mapped page that the file no longer has raises SIGBUS. So the first mapping installs a handler, which puts
// zeros in the place of the whole mapping and lets the reader go on. It passes all other faults to the handler that was
// there before. What was read counts only if the file is still intact afterwards.
#pragma once

#include "engine/io/file.hpp"

namespace barq::engine {

struct GuardedRange;

// Any number of threads may use a mapping at once.
class Mapping {
 public:
  // The file is a regular one. Throws ReadError.
  explicit Mapping(File file);
  ~Mapping();
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;

  std::string_view bytes() const { return bytes_; }
  bool is_intact() const;

 private:
  File file_;
  FileStamp stamp_;
  std::string_view bytes_;
  GuardedRange* guard_ = nullptr;
};

}  // namespace barq::engine
