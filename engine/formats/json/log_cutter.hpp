#pragma once

#include "engine/formats/piece.hpp"

namespace barq::engine {

// Cuts at line ends. A line is held whole, since only its end tells where its record starts.
std::unique_ptr<PieceSource> make_log_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                             Piece prototype);

}  // namespace barq::engine
