#include <barq/inspect.hpp>

#include "frontends/api/session.hpp"
#include "frontends/collect/repeat_collector.hpp"

namespace barq {

std::vector<Repeat> find_repeats(const std::vector<std::string>& paths, Handler& handler, const SearchOptions& options,
                                 std::uint64_t min_size, std::uint64_t top) {
  front::RepeatCollector collector(min_size);
  front::Session(collector, {front::input_part_of(options, 1)}, paths, handler).run();
  return collector.most_frequent(top);
}

}  // namespace barq
