#include <barq/inspect.hpp>

#include "frontends/api/session.hpp"
#include "frontends/collect/repeat_collector.hpp"

namespace barq {

std::vector<Repeat> find_repeats(const std::vector<std::string>& paths, Handler& handler, const SearchOptions& options,
                                 std::uint64_t min_size, std::uint64_t top) {
  front::RepeatCollector collector(min_size);
  front::Session(collector,
                 {{.read = options.read, .globs = options.globs, .threads = 1, .all_files = options.all_files}}, paths,
                 handler)
      .run();
  return collector.most_frequent(top);
}

}  // namespace barq
