#pragma once

#include <optional>

#include "engine/io/byte_source.hpp"

namespace barq::engine {

enum class Compression : std::uint8_t { none, gzip, zstd, bzip2, xz };

// Tells the compression by the first bytes of a stream. Gives nothing if it takes more bytes to tell.
std::optional<Compression> compression_of(std::string_view head, bool has_ended);

// Each kind takes any number of members or frames in a row. Throws ReadError.
std::shared_ptr<ByteSource> decompressed(std::shared_ptr<ByteSource> source, Compression compression);

}  // namespace barq::engine
