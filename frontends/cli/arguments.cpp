#include "frontends/cli/arguments.hpp"

#include <algorithm>
#include <charconv>

namespace barq::cli {
namespace {

struct FlagOfJq {
  std::string_view name;
  char letter;
  std::string_view advice;
};

constexpr FlagOfJq kFlagsOfJq[] = {
    {"slurp", 's', "count(), sum() and list() in --emit take in all the records"},
    {"sort-keys", 'S', "keys keep their order, and patterns and variables ignore it"},
    {"color-output", 'C', "write --color always"},
    {"monochrome-output", 'M', "write --color never"},
    {"raw-output", 0, "write -r"},
    {"compact-output", 0, "output is compact unless --pretty is given"},
    {"indent", 0, "--pretty indents by two spaces"},
    {"tab", 0, "--pretty indents by two spaces"},
    {"stream", 0, "large documents are streamed anyway"},
    {"exit-status", 0, "the status is 1 anyway if nothing matched"},
};

// `key_of` gives the name or the letter of either kind of flag.
template <class Key, class KeyOf>
const Flag& find_flag(Key key, KeyOf key_of, std::string_view word) {
  const auto* found = std::ranges::find(kFlags, key, key_of);
  if (found != std::end(kFlags)) return *found;
  const auto* of_jq = std::ranges::find(kFlagsOfJq, key, key_of);
  const bool is_number = word[1] >= '0' && word[1] <= '9';
  const std::string_view advice = is_number                       ? "write -e before a pattern that starts with -"
                                  : of_jq != std::end(kFlagsOfJq) ? of_jq->advice
                                                                  : "see barq --help";
  throw OptionError("unknown flag " + std::string(word) + "; " + std::string(advice));
}

constexpr auto name_of_flag = [](const auto& flag) { return flag.name; };
constexpr auto letter_of_flag = [](const auto& flag) { return flag.letter; };

}  // namespace

Arguments::Arguments(std::span<char* const> words) {
  if (!words.empty()) {
    const auto* named =
        std::ranges::find(kCommands + 1, std::end(kCommands), std::string_view(words[0]), &CommandInfo::name);
    if (named != std::end(kCommands)) {
      command_ = named;
      words = words.subspan(1);
    }
  }
  for (bool takes_flags = true; !words.empty();) {
    const std::string_view word = words[0];
    words = words.subspan(1);
    if (!takes_flags || word.size() < 2 || word[0] != '-') {
      operands_.emplace_back(word);
    } else if (word == "--") {
      takes_flags = false;
    } else if (word[1] == '-') {
      const std::size_t equals = word.find('=');
      const Flag& flag = find_flag(word.substr(0, equals).substr(2), name_of_flag, word);
      take_flag(flag, equals == std::string_view::npos ? std::nullopt : std::optional(word.substr(equals + 1)), words);
    } else {
      for (std::size_t at = 1; at < word.size(); ++at) {
        const Flag& flag = find_flag(word[at], letter_of_flag, word);
        const bool has_value = !flag.value.empty() && at + 1 < word.size();
        take_flag(flag, has_value ? std::optional(word.substr(at + (word[at + 1] == '=' ? 2 : 1))) : std::nullopt,
                  words);
        if (has_value) break;
      }
    }
  }
}

void Arguments::take_flag(const Flag& flag, std::optional<std::string_view> value, std::span<char* const>& rest) {
  const std::string name = "--" + std::string(flag.name);
  if ((flag.commands & command_->command) == 0) {
    throw OptionError(name + " is not a flag of " +
                      (command_->name.empty() ? "a search" : "barq " + std::string(command_->name)));
  }
  if (flag.value.empty() && value) throw OptionError(name + " takes no value");
  if (!flag.value.empty() && !value) {
    if (rest.empty()) throw OptionError(name + " needs a value: " + std::string(flag.value));
    value = rest[0];
    rest = rest.subspan(1);
  }
  const std::string given(value.value_or(""));
  const std::string choices = "|" + std::string(flag.value) + "|";
  if (flag.value.find('|') != std::string_view::npos &&
      (given.find('|') != std::string::npos || choices.find("|" + given + "|") == std::string::npos)) {
    throw OptionError(name + " takes " + std::string(flag.value) + ", not '" + given + "'");
  }
  values_[flag.name].push_back(given);
}

const std::vector<std::string>& Arguments::all(std::string_view flag) const {
  static const std::vector<std::string> none;
  if (std::ranges::find(kFlags, flag, &Flag::name) == std::end(kFlags)) throw std::logic_error("undeclared flag");
  const auto found = values_.find(flag);
  return found == values_.end() ? none : found->second;
}

std::optional<std::uint64_t> Arguments::number(std::string_view flag, std::uint64_t least) const {
  if (!has(flag)) return std::nullopt;
  const std::string digits = text(flag);
  std::uint64_t value = ~std::uint64_t{0};
  const char* end = digits.data() + digits.size();
  if (digits.empty() || std::from_chars(digits.data(), end, value).ptr != end || value < least) {
    const char letter = std::ranges::find(kFlags, flag, &Flag::name)->letter;
    throw OptionError((letter == 0 ? "--" + std::string(flag) : std::string{'-', letter}) +
                      " takes a whole number from " + std::to_string(least) + " up, not '" + digits + "'");
  }
  return value;
}

void Arguments::allow_one_of(std::initializer_list<std::string_view> flags) const {
  std::string_view first;
  for (const std::string_view flag : flags) {
    if (!has(flag)) continue;
    if (!first.empty()) throw OptionError("--" + std::string(first) + " does not go with --" + std::string(flag));
    first = flag;
  }
}

SearchOptions Arguments::input_options() const {
  constexpr std::pair<std::string_view, Format> kFormatNames[] = {
      {"auto", Format::automatic}, {"json", Format::json}, {"jsonl", Format::json_lines},
      {"json5", Format::json5},    {"log", Format::log},   {"xml", Format::xml}};
  const Format format =
      std::ranges::find(kFormatNames, text("format", "auto"), &std::pair<std::string_view, Format>::first)->second;
  SearchOptions options;
  options.read = {format,        text("encoding"), text("dtd"),  has("keep-space"),
                  has("strict"), has("recover"),   all("unpack")};
  options.globs = all("glob");
  options.all_files = has("all");
  options.threads = static_cast<unsigned>(std::min<std::uint64_t>(number("threads").value_or(0), 1 << 16));
  return options;
}

}  // namespace barq::cli
