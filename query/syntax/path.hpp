// A JSONPath (RFC 9535) as it was parsed.
//
// A path is a list of segments, and each segment has selectors that choose among a container's children. A filter is a
// selector that tests each child, and has paths of its own:
//
//   $.items[?@.price > 10].name       segments  .items   [?@.price > 10]   .name
//                                     selector  name     filter            name
//                                                        `- the query @.price, compared with a literal
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/tree/symbol.hpp"

namespace re2 {
class RE2;
}

namespace barq::query {

// The limit counts segments and nested expressions together, since evaluation recurses on both.
constexpr std::size_t kMaxPathDepth = 1000;

struct PathFilter;

struct Selector {
  enum class Type : std::uint8_t { name, wildcard, index, slice, filter };

  Type type = Type::wildcard;
  std::string name = {};
  engine::Symbol key = engine::kBar;       // A key with this name has this symbol.
  std::optional<std::int64_t> start = {};  // An index selector keeps its index here.
  std::optional<std::int64_t> end = {};
  std::int64_t step = 1;
  std::shared_ptr<const PathFilter> filter = {};

  bool is_by_position() const { return type == Type::index || type == Type::slice; }
  // Whether the selector must know where the array ends.
  bool counts_from_end() const { return start.value_or(0) < 0 || end.value_or(0) < 0 || step < 0; }
  // Whether the selector can select anything from a value of this kind.
  bool applies_to(engine::Kind kind) const {
    if (kind == engine::Kind::object) return !is_by_position();
    return kind == engine::Kind::array && type != Type::name;
  }
};

struct PathSegment {
  std::vector<Selector> selectors;
  bool is_descendant = false;  // The segment applies to the value and to every value below it.
  std::size_t begin = 0;       // The two offsets say where the segment stands in the text of the whole path.
  std::size_t end = 0;
};

struct Path {
  std::vector<PathSegment> segments;
  std::string text;  // This is the path as it was written. A path inside a filter has no text of its own.
};

// A path inside a filter.
struct FilterQuery {
  Path path;
  bool is_absolute = false;  // The query starts at the record, and not at the child that is tested.
  bool needs_count = false;  // The filter asks how many nodes the query selects.
  // The query's value is compared with another query's, so a container's whole content counts.
  bool needs_equality = false;
};

struct Expression {
  enum class Type : std::uint8_t {
    // Expressions of these types are true or false.
    any_of,
    all_of,
    negation,
    comparison,
    exists,
    match,
    search,
    // Expressions of these types have a value, or nothing.
    literal,
    first,  // The first node of a query that names one node. It can select several if a key is repeated.
    length,
    count,
    value,
  };
  enum class Sign : std::uint8_t { equal, unequal, less, less_equal, greater, greater_equal };

  Type type = Type::literal;
  std::vector<Expression> operands = {};
  Sign sign = Sign::equal;
  std::size_t query = 0;  // For exists, first, count and value, this is an index into the filter's queries.
  engine::Kind kind = engine::Kind::null;
  std::string text = {};  // Only a literal has a kind and a text.
  // For match and search, the regular expression is compiled here if it is a literal and is valid.
  std::shared_ptr<const re2::RE2> regex = {};

  bool is_logical() const { return type < Type::literal; }
  bool has_query() const {
    return type == Type::exists || type == Type::first || type == Type::count || type == Type::value;
  }
};

struct PathFilter {
  Expression test;
  std::vector<FilterQuery> queries;
  bool uses_record = false;  // One of the queries is absolute, or has a filter that uses the record.
};

// Whether some filter in the path, at any depth, starts a query at the record.
inline bool uses_record(const Path& path) {
  for (const PathSegment& segment : path.segments) {
    for (const Selector& selector : segment.selectors) {
      if (selector.filter && selector.filter->uses_record) return true;
    }
  }
  return false;
}

}  // namespace barq::query
