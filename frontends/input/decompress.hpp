#pragma once

#include "frontends/input/byte_source.hpp"

namespace barq::front {

// The source through gzip, zstd, bzip2 or xz if its first bytes, `head`, ask for that, and else null. All take any
// number of members or frames in a row. Throws ReadError.
std::shared_ptr<ByteSource> decompressed(std::shared_ptr<ByteSource> source, std::string_view head);

// Whether it takes more bytes than these to tell.
bool may_become_compressed(std::string_view head);

}  // namespace barq::front
