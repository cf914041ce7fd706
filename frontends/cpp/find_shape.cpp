#include <barq/inspect.hpp>

#include "frontends/cpp/session.hpp"
#include "query/results/shape_collector.hpp"

namespace barq {

std::vector<Field> find_shape(const std::vector<std::string>& paths, Handler& handler, const SearchOptions& options) {
  query::ShapeCollector collector;
  front::Session(collector, {front::input_part_of(options, options.threads)}, paths, handler).run();
  return collector.fields();
}

}  // namespace barq
