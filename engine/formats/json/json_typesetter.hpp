#pragma once

#include "engine/formats/typesetter.hpp"

namespace barq::engine {

std::unique_ptr<Typesetter> make_json_typesetter(TextView& text, Rewriter& out, const std::string& head);

}  // namespace barq::engine
