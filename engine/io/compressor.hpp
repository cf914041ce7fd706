#pragma once

#include "engine/io/decompress.hpp"

namespace barq::engine {

class Compressor {
 public:
  Compressor() = default;
  virtual ~Compressor() = default;
  Compressor(const Compressor&) = delete;
  Compressor& operator=(const Compressor&) = delete;

  // Appends what is ready. Throws std::bad_alloc.
  void compress(std::string_view in, bool is_last, std::string& out);

 protected:
  struct Step {
    std::size_t taken;
    std::size_t written;
    bool has_ended;
  };

  // The sizes fit 32 bits.
  virtual Step step(std::string_view in, bool is_last, char* out, std::size_t capacity) = 0;
};

// Gives null for Compression::none. Throws ReadError if the library is not installed.
std::unique_ptr<Compressor> make_compressor(Compression compression);

}  // namespace barq::engine
