// Running the product from tests, with the knobs that users do not have.
#pragma once

#include <barq/index.hpp>
#include <filesystem>
#include <map>

#include "engine/formats/piece.hpp"
#include "engine/tree/tree.hpp"

namespace harness {

struct Edit {
  barq::Edit::Action action;
  std::uint64_t cost;
  std::string path;
  std::string from;
  std::string to;
  std::optional<std::uint64_t> index;
};

struct Match {
  std::string file;
  std::uint64_t record;
  std::uint64_t line;
  std::string path;
  std::uint64_t distance;
  std::string rule;
  std::string node;  // JSON text, in which markup has a < in front.
  std::vector<std::map<std::string, std::string>> bindings;
  std::vector<Edit> edits;
};

struct Outcome : barq::Handler {
  std::vector<Match> matches;
  std::vector<std::string> errors;
  std::vector<std::string> warnings;
  std::string records;
  std::string rejects;
  std::string output;
  std::map<std::string, std::vector<std::string>> columns;  // The texts of the rows that have each.
  barq::Totals totals;

  // One line for each match, with all that was reported about it.
  std::string listing() const;

  bool on_match(const barq::Match& match) override;
  bool on_record(std::string_view file, std::string_view bytes) override;
  bool on_columns(std::span<const barq::Column> some, std::size_t rows) override;
  bool on_output(std::string_view file, std::string_view bytes) override;
  void on_reject(std::string_view file, std::string_view bytes) override;
  void on_error(const barq::InputError& error) override;
  void on_warning(const barq::InputError& warning) override;
};

struct Cutting {
  barq::engine::CutOptions sizes = {};
  std::size_t chunk = ~std::size_t{0};  // The text is fed in chunks of this size.
  std::size_t note_allowance = std::size_t{8} << 20;
};

Outcome search(const barq::Query& query, std::string_view text, const barq::SearchOptions& options = {},
               const Cutting& cutting = {});
Outcome search_paths(const barq::Query& query, const std::vector<std::string>& paths,
                     const barq::SearchOptions& options = {}, const barq::engine::CutOptions& sizes = {});

// The one record of a text, which is XML if it starts with `<`.
barq::engine::Tree first_tree(const std::string& text);

// Nothing if the engine that the options force cannot take the pattern.
std::optional<barq::Query> try_compile(const std::string& pattern, const barq::QueryOptions& options);

// How many random cases to run: `usual`, scaled by the percentage in BARQ_TEST_EFFORT.
unsigned rounds(unsigned usual);

class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  std::string path(const std::string& name) const { return folder_ / name; }
  std::string write(const std::string& name, std::string_view bytes) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace harness
