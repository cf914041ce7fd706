#pragma once

#include "engine/io/byte_source.hpp"

namespace barq::engine {

enum class Compression : std::uint8_t { none, gzip, zstd, bzip2, xz };

// By the first bytes.
Compression compression_of(std::string_view head);

// Each kind takes any number of members or frames in a row. Throws ReadError.
std::shared_ptr<ByteSource> decompressed(std::shared_ptr<ByteSource> source, Compression compression);

// Whether it takes more bytes than these to tell.
bool may_become_compressed(std::string_view head);

}  // namespace barq::engine
