#pragma once

#include "engine/io/byte_source.hpp"

namespace barq::engine {

// Throws ReadError if ISA-L is not installed.
std::shared_ptr<ByteSource> make_gunzip(std::shared_ptr<ByteSource> source);

}  // namespace barq::engine
