#pragma once

#include "engine/formats/cutter.hpp"

namespace barq::engine {

std::unique_ptr<PieceSource> make_xml_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                             Piece prototype);

}  // namespace barq::engine
