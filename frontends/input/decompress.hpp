#pragma once

#include "frontends/input/byte_source.hpp"

namespace barq::front {

// Both take any number of members or frames in a row.
std::shared_ptr<ByteSource> gunzip(std::shared_ptr<ByteSource> compressed);
std::shared_ptr<ByteSource> unzstd(std::shared_ptr<ByteSource> compressed);

}  // namespace barq::front
