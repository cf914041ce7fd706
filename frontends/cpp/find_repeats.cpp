#include <barq/inspect.hpp>

#include "frontends/cpp/session.hpp"
#include "query/results/repeat_collector.hpp"

namespace barq {

std::vector<Repeat> find_repeats(const std::vector<std::string>& paths, Handler& handler, const SearchOptions& options,
                                 std::uint64_t min_size, std::uint64_t top) {
  query::RepeatCollector collector(min_size);
  front::Session(collector, {front::input_part_of(options, options.threads)}, paths, handler).run();
  try {
    return collector.most_frequent(top);
  } catch (const engine::ReadError& error) {
    handler.on_error(InputError(error.what(), {}));
    return {};
  }
}

}  // namespace barq
