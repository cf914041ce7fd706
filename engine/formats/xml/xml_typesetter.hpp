#pragma once

#include "engine/formats/typesetter.hpp"

namespace barq::engine {

std::unique_ptr<Typesetter> make_xml_typesetter(TextView& text, Rewriter& out, const std::string& head,
                                                bool keeps_space);

}  // namespace barq::engine
