// Compiling patterns and paths.
#pragma once

#include <barq/error.hpp>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace barq {

// As "major.minor.patch".
BARQ_API std::string_view version() noexcept;

// Each from 1 to 1,000,000.
struct Costs {
  std::uint64_t insert = 1;
  std::uint64_t remove = 1;
  std::uint64_t relabel = 1;

  // Reads "insert=I,delete=D,relabel=R", in which each part is optional. Throws OptionError.
  BARQ_API static Costs parse(std::string_view text);
};

// In a rule set these are the defaults, which a rule's own options override.
struct QueryOptions {
  std::optional<std::uint64_t> max_distance = {};  // Unset: exact matching, or no bound if `top` is set.
  std::uint64_t top = 0;                           // Report only this many nearest values of all the input.
  Costs costs = {};
  bool partial = false;
  bool root_only = false;
  std::map<std::string, std::string> namespaces = {};  // From prefix to URI.
  std::string engine = "auto";
  std::string at = {};  // A JSONPath. Patterns are tried only on what it selects.
  // XPath 1.0. It runs on each match, as the root element and the context node, and what it gives are the matches
  // instead. With the query ".", it runs on each XML document.
  std::string xpath = {};
  // From a name to a JSON text. $NAME is that value in patterns and templates, and is in no binding.
  std::map<std::string, std::string> arguments = {};
  // A template. Each line that it writes is reported as the node of a Match, and in place of the match that it is from.
  // With aggregates, the lines come after all the input, and have no place.
  std::string emit = {};
  // The same for a line of text, as in "$a costs ${.price}". It is reported as a string.
  std::optional<std::string> print = {};
  // For the rules without edits of their own: each match is removed, or replaced by this template.
  bool remove = false;
  std::string replace = {};
};

enum class Format : std::uint8_t { automatic, json, json_lines, xml, json5, log };

// What a file's extension says, looking through those of compression and rotation, as in a.json.2.gz. A search of a
// folder takes the files for which this is not `automatic`, and judges some others by their content.
BARQ_API Format format_by_extension(std::string_view path);

// How bytes become trees.
struct ReadOptions {
  Format format = Format::automatic;  // By the file's extension, or else by its content.
  std::string encoding = {};          // An iconv name, for input without a byte-order mark.
  std::string dtd = {};               // The path of the one external DTD that may be read.
  bool keep_space = false;
  bool strict = false;
  bool recover = false;  // The matches that are complete before a fault stand, and a broken DTD is skipped.
  std::vector<std::string> unpack = {};  // Under these keys, a JSON string that holds an object or array is that value.
};

// A compiled pattern or rule set. It is immutable and cheap to copy, and any number of threads may use it at once.
// It keeps no reference to the arguments that it was made from. Making one throws PatternError or OptionError.
class BARQ_API Query {
 public:
  // Here and in rule sets, a text that starts with `.` or with `$.` or `$[`, or is `$`, is a JSONPath.
  static Query compile(std::string_view pattern, const QueryOptions& options = {});

  // A rule set. Rules for which `names` has no entry are named by their place: "1", "2" and so on.
  static Query compile_each(const std::vector<std::string>& patterns, const QueryOptions& options = {},
                            const std::vector<std::string>& names = {});

  // A rule set from the text of a rule file. `file` names it in errors.
  static Query compile_rules(std::string_view rules, const QueryOptions& options = {}, const std::string& file = {});

  // The one document in a file ("-" is standard input), as a pattern without holes. Also throws InputError.
  static Query like(const std::string& path, const QueryOptions& options = {}, const ReadOptions& read = {});

  // Their names without the `$`, in the order of first occurrence.
  std::vector<std::string> variables() const;

  // Whether some container in it allows no children beyond those that it names.
  bool is_closed() const;

  // Whether some rule is a JSONPath, or what it finds goes to XPath.
  bool has_path() const;

  // Whether it reports the lines of templates, and whether some of those wait for the end.
  bool has_template() const;
  bool has_aggregates() const;

  // The columns that a table of its lines has in any case: the fixed keys of templates that are objects.
  std::vector<std::string> columns() const;

  // Whether it has =>, - or +, or removes or replaces its matches. A search with it then counts or edits.
  bool has_edits() const;

  // Whether some rule has a distance above 0, or none.
  bool is_approximate() const;

  // The pattern's forms and the choice of engine, for people to read. The wording may change.
  std::string explain() const;

  // The names that QueryOptions::engine takes.
  static std::vector<std::string> engines();

 private:
  friend struct Internals;
  struct Compiled;
  explicit Query(std::shared_ptr<const Compiled> compiled) : compiled_(std::move(compiled)) {}

  std::shared_ptr<const Compiled> compiled_;
};

}  // namespace barq
