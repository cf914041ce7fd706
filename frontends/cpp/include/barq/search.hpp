// Running a query on text, streams, files, folders and indexes.
//
// Results reach the handler in the order of the input, on the thread that made the call, however many threads work.
// What the handler is given lives until it returns. An exception from the handler ends the search and passes through.
#pragma once

#include <barq/query.hpp>
#include <span>

namespace barq {

struct Value {
  enum class Type : std::uint8_t { null, boolean, number, string, object, array, element };

  Type type = Type::null;
  std::string_view text;  // A string's own characters, an element's markup, or else compact JSON. UTF-8.
  std::string_view json;  // The same as valid JSON, in which markup, NaN and Infinity are strings.
};

struct Variable {
  std::string_view name;
  Value value;
};

using Binding = std::span<const Variable>;

// One step from the pattern to the match. Each path is right once the edits before it are made.
struct Edit {
  enum class Action : std::uint8_t { rename, replace, remove, insert };

  Action action = Action::replace;
  std::uint64_t cost = 0;
  std::string_view path;
  std::string_view from;               // In the pattern: a name, or a value in pattern syntax.
  Value to;                            // In the document: a name or a value. Its json is empty for a removal.
  std::optional<std::uint64_t> index;  // Among the items or content, if one of those is removed or inserted.
};

// The text of a value that is too large to hold.
class BARQ_API TextParts {
 public:
  // Gives the next part, which lasts until the next call, or an empty one at the end. Let what it throws pass.
  virtual std::string_view next() = 0;

 protected:
  ~TextParts() = default;
};

// Parts that Details did not ask for are empty or 0.
struct Match {
  std::string_view file;
  std::uint64_t record = 0;
  std::uint64_t line = 0;
  std::string_view path;
  std::uint64_t distance = 0;
  std::string_view rule;
  Value node;
  std::span<const Binding> bindings;
  std::span<const Edit> edits;
  TextParts* parts = nullptr;  // If it is set, the node has only its type, and its text comes from here.
  bool merges_rows =
      false;  // Equal values at different places have become one binding, though no variable is repeated.
};

// Some rows of one column: a key of the lines that are objects, `value` for other lines, or `rule` in a rule set.
struct Column {
  std::string_view name;
  std::span<const Value> values;        // Each once, and without its json. The first is null.
  std::span<const std::uint32_t> rows;  // The place of each row's among those.
};

// What is not asked for is not computed.
struct Details {
  bool place = true;  // The record and the path.
  bool node = true;
  bool bindings = true;
  bool edits = false;

  // How the node and the bindings are written.
  bool pretty = false;     // JSON is indented as by jq, and markup wherever that changes no text.
  bool text_only = false;  // An element is all the text in it, without markup.
  bool in_parts = false;   // A node of more than 1 MiB may come in Match::parts, and then takes little memory.

  bool each_row = false;  // A binding for each row of a match, and not only the distinct ones.
};

enum class Report : std::uint8_t {
  matches,
  counts,             // Only FileSummary and Totals.
  matching_records,   // Whole records through on_record. Counts and limits are then about these records.
  remaining_records,  // The same for the records that hold no match.
  columns,            // The lines of a template, as a table through on_columns.
  // These three are for a query with edits. An unreadable record is left out.
  edited_input,    // All of it, through on_output, in its own encoding but not compressed.
  edit_diffs,      // A unified diff for each file that would change, through on_output.
  edits_in_place,  // Each file that changes is replaced whole, unless it has an error.
};

// When a search ends by looking at its first 16 MB again, to say what went wrong. It holds that text meanwhile.
enum class Hints : std::uint8_t {
  never,
  if_no_match,  // The likeliest causes. Also a note if the nearest value to a document shares almost nothing with it.
  always,       // If there are matches, how many values failed for only one part.
};

struct SearchOptions {
  ReadOptions read = {};
  Report report = Report::matches;
  Details details = {};
  std::vector<std::string> globs = {};             // Which files to take from folders; `!glob` leaves some out.
  std::optional<std::uint64_t> max_per_file = {};  // Leave a file, or edit no more of it, after this many results.
  unsigned threads = 0;                            // 0: one for each processor.
  bool validate = true;                            // If not, text that cannot hold a match may go unchecked.
  bool report_rejects = false;
  bool all_files = false;  // Judge each file of a folder by its content, if its name says nothing.
  Hints hints = Hints::never;
  bool defers_aggregates = false;  // In place of their lines, on_output gets one part for `merge_aggregates`.
};

struct FileSummary {
  std::string_view file;
  std::uint64_t matches = 0;
  std::uint64_t records = 0;  // Unreadable ones too. Without validation, only if Details::place is set.
  std::uint64_t lines = 0;    // Line breaks read.
};

struct Totals {
  std::uint64_t matches = 0;
  std::uint64_t files = 0;
  std::uint64_t bytes = 0;
  std::uint64_t errors = 0;
  std::uint64_t files_passed_over = 0;  // In folders, for their name or their content.
};

// How far the reading has come.
class Progress {
 public:
  // As in Totals.
  virtual std::uint64_t bytes() const = 0;
  // From 0 to 1, if the size of all the input is known. The first call lists all its files.
  virtual std::optional<double> share() = 0;

 protected:
  ~Progress() = default;
};

class BARQ_API Handler {
 public:
  virtual ~Handler() = default;

  // Returning false ends the search.
  virtual bool on_match(const Match& /*match*/) { return true; }
  // The record's own bytes, with its line break if it has one.
  virtual bool on_record(std::string_view /*file*/, std::string_view /*bytes*/) { return true; }
  // The next rows. A column may be left out if all of them lack it.
  virtual bool on_columns(std::span<const Column> /*columns*/, std::size_t /*rows*/) { return true; }
  // The next bytes, cut anywhere.
  virtual bool on_output(std::string_view /*file*/, std::string_view /*bytes*/) { return true; }
  virtual bool on_file_end(const FileSummary& /*summary*/) { return true; }

  // Some of the bytes that could not be read. A long stretch comes in several calls.
  virtual void on_reject(std::string_view /*file*/, std::string_view /*bytes*/) {}
  // If it returns, the search goes on with the next record that can be found, or with the next file.
  virtual void on_error(const InputError& error) { throw error; }
  virtual void on_warning(const InputError& /*warning*/) {}
  // For people to read. The wording may change.
  virtual void on_hint(const Error& /*hint*/) {}
  // Very often, so it should mostly return at once.
  virtual void on_progress(Progress& /*progress*/) {}
};

class Index;

// A search of files, folders and indexes; "-" is standard input. The handler must outlive it. One thread at a time
// may use it, and destroying it stops its workers. Making one throws OptionError.
class BARQ_API Search {
 public:
  Search(const Query& query, const std::vector<std::string>& paths, Handler& handler,
         const SearchOptions& options = {});
  Search(const Query& query, const Index& index, Handler& handler, const SearchOptions& options = {});
  ~Search();
  Search(Search&&) noexcept;
  Search& operator=(Search&&) noexcept;

  // Does a little of the work, waiting only briefly for a slow pipe. Returns false when there is no more.
  bool step();
  Totals run();

  Totals totals() const;
  // Whether results can come from more than one file.
  bool has_several_files() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// A search of bytes that arrive in chunks of any size, compressed or not. The handler must outlive it, and one thread
// at a time may use it. `name` is the file in results, and its extension may tell the format.
class BARQ_API Stream {
 public:
  Stream(const Query& query, Handler& handler, const SearchOptions& options = {}, const std::string& name = "-");
  ~Stream();
  Stream(Stream&&) noexcept;
  Stream& operator=(Stream&&) noexcept;

  // Reports the records that the chunk completes, and keeps no reference to it. Returns false if the search has ended.
  bool feed(std::string_view chunk);
  Totals finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Searches one buffer.
BARQ_API Totals search(const Query& query, std::string_view bytes, Handler& handler, const SearchOptions& options = {});

// Reports the lines of aggregates as if one search had read all that the searches behind these parts did, in this
// order. Throws OptionError unless they come from the same templates and the same version of barq.
BARQ_API void merge_aggregates(const Query& query, const std::vector<std::string>& parts, Handler& handler,
                               const SearchOptions& options = {});

// Gives one buffer with the query's edits made. Throws OptionError or InputError.
BARQ_API std::string edit(const Query& query, std::string_view bytes, const ReadOptions& read = {});

}  // namespace barq
