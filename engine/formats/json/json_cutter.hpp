#pragma once

#include "engine/formats/cutter.hpp"

namespace barq::engine {

// If the prototype is not line-oriented, the text itself may still show that it is.
std::unique_ptr<PieceSource> make_json_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                              Piece prototype);

}  // namespace barq::engine
