#pragma once

#include <barq/search.hpp>
#include <map>
#include <span>

#include "frontends/cli/flags.hpp"

namespace barq::cli {

// A parsed command line. Flags are asked for by their long names. Its functions throw OptionError.
class Arguments {
 public:
  explicit Arguments(std::span<char* const> words);

  const CommandInfo& command() const { return *command_; }
  const std::vector<std::string>& operands() const { return operands_; }

  bool has(std::string_view flag) const { return !all(flag).empty(); }
  const std::vector<std::string>& all(std::string_view flag) const;
  // If a flag is given twice, the last counts.
  std::string text(std::string_view flag, const std::string& fallback = {}) const {
    return has(flag) ? all(flag).back() : fallback;
  }
  // A number that is too large to hold is taken as the largest.
  std::optional<std::uint64_t> number(std::string_view flag, std::uint64_t least = 0) const;

  void allow_one_of(std::initializer_list<std::string_view> flags) const;

  // The options that say what is read, and how.
  SearchOptions input_options() const;

 private:
  void take_flag(const Flag& flag, std::optional<std::string_view> value, std::span<char* const>& rest);

  const CommandInfo* command_ = kCommands;
  std::map<std::string_view, std::vector<std::string>> values_;
  std::vector<std::string> operands_;
};

}  // namespace barq::cli
