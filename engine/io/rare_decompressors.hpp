// bzip2 and xz.
#pragma once

#include "engine/io/byte_source.hpp"

namespace barq::engine {

// Both functions throw ReadError if the library is not installed.
std::shared_ptr<ByteSource> make_bunzip2(std::shared_ptr<ByteSource> compressed);
std::shared_ptr<ByteSource> make_unxz(std::shared_ptr<ByteSource> compressed);

}  // namespace barq::engine
