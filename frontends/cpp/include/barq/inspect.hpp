// Looking at documents without a pattern. Faults in the input go to the handler's on_error.
#pragma once

#include <barq/search.hpp>
#include <functional>

namespace barq {

// Passes on each record's prefix-bar string and jump table, as text for people to read. The wording may change.
BARQ_API void describe_trees(const std::vector<std::string>& paths, Handler& handler, const SearchOptions& options,
                             const std::function<void(std::string_view)>& write);

struct Repeat {
  struct Place {
    std::string file;
    std::uint64_t record = 0;
    std::uint64_t line = 0;
    std::string path;
  };

  std::uint64_t count = 0;
  std::uint64_t size = 0;  // In nodes, keys included.
  std::string text;        // Compact JSON or markup.
  std::string json;
  std::vector<Place> places;  // The first few.
};

// The `top` values of at least `min_size` nodes that occur most often, and at least twice. Larger ones win ties.
BARQ_API std::vector<Repeat> find_repeats(const std::vector<std::string>& paths, Handler& handler,
                                          const SearchOptions& options, std::uint64_t min_size, std::uint64_t top);

// One type of value at one path.
struct Field {
  std::string path;  // A JSONPath, or XPath for XML. Array items are one path, and so are the entries of a map.
  Value::Type type = Value::Type::null;
  std::uint64_t count = 0;
  double share = 0;  // Of the objects, arrays or elements above it, those that have such a value; from 0 to 1.
  std::string text;  // These two are an example, as in a Value. A large one is abridged.
  std::string json;
};

// All that occur, each after the one above it, and otherwise in the order of their first occurrence.
BARQ_API std::vector<Field> find_shape(const std::vector<std::string>& paths, Handler& handler,
                                       const SearchOptions& options = {});

}  // namespace barq
