// bzip2 and xz. Their libraries are loaded when the first such file is met, since linking them would slow every start.
#pragma once

#include "frontends/input/byte_source.hpp"

namespace barq::front {

// These throw ReadError if the library is not installed.
std::shared_ptr<ByteSource> make_bunzip2(std::shared_ptr<ByteSource> compressed);
std::shared_ptr<ByteSource> make_unxz(std::shared_ptr<ByteSource> compressed);

}  // namespace barq::front
