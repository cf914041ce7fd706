#include "frontends/cli/completions.hpp"

#include <barq/query.hpp>

#include "frontends/cli/flags.hpp"

namespace barq::cli {
namespace {

std::string replaced(std::string_view text, char from, std::string_view to) {
  std::string out;
  for (const char& c : text) out += c == from ? to : std::string_view(&c, 1);
  return out;
}

// Gives the values that a flag takes, with spaces between them, or nothing if it takes any.
std::string choices_of(const Flag& flag) {
  if (flag.value != "ENGINE")
    return flag.value.find('|') == std::string_view::npos ? "" : replaced(flag.value, '|', " ");
  std::string names;
  for (const std::string& name : Query::engines()) names.append(names.empty() ? "" : " ").append(name);
  return names;
}

std::string subcommand_names() {
  std::string names;
  for (const CommandInfo& command : kCommands) names.append(names.empty() ? "" : " ").append(command.name);
  return names;
}

// A search has no name, and so is what all other first words mean.
std::string shell_case(const CommandInfo& command) { return command.name.empty() ? "*" : std::string(command.name); }

std::string bash_completions() {
  std::string flags_by_command;
  for (const CommandInfo& command : kCommands) {
    std::string flags;
    for_each_flag(command, [&](const Flag& flag) {
      flags.append(" --").append(flag.name);
      if (flag.letter != 0) flags += std::string{' ', '-', flag.letter};
    });
    flags_by_command.insert(0, "    " + shell_case(command) + ") words='" + flags.substr(1) + "' ;;\n");
  }
  std::string choices_by_flag;
  for (const Flag& flag : kFlags) {
    if (const std::string choices = choices_of(flag); !choices.empty())
      choices_by_flag.append("    --").append(flag.name).append(") words='").append(choices).append("' ;;\n");
  }
  return "_barq() {\n  local word=${COMP_WORDS[COMP_CWORD]} words=\n  ((COMP_CWORD == 1)) && words='" +
         subcommand_names() + "'\n  [[ $word == -* ]] && case ${COMP_WORDS[1]} in\n" + flags_by_command +
         "  esac\n  case ${COMP_WORDS[COMP_CWORD-1]} in\n" + choices_by_flag +
         "  esac\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\ncomplete -o default -F _barq "
         "barq\n";
}

std::string zsh_completions() {
  std::string cases;
  for (const CommandInfo& command : kCommands) {
    std::string out = shell_case(command) + ") _arguments -s -S \\\n";
    for_each_flag(command, [&](const Flag& flag) {
      const std::string choices = choices_of(flag);
      const std::string action = flag.value == "FILE" ? "_files" : choices.empty() ? " " : "(" + choices + ")";
      const std::string rest = "[" + replaced(replaced(flag.help, ':', "\\:"), '\'', "'\\''") + "]" +
                               (flag.value.empty() ? "" : ":" + std::string(flag.name) + ":" + action) + "' \\\n";
      out.append("  '*--").append(flag.name).append(flag.value.empty() ? "" : "=").append(rest);
      if (flag.letter != 0)
        out.append("  '*-").append(1, flag.letter).append(flag.value.empty() ? "" : "+").append(rest);
    });
    cases.insert(0, out + "  '1:command or pattern:(" + subcommand_names() + ")' \\\n  '*:path:_files' ;;\n");
  }
  return "#compdef barq\ncase $words[2] in\n" + cases + "esac\n";
}

std::string fish_completions() {
  std::string out = "complete -c barq -n __fish_use_subcommand -a '" + subcommand_names() + "'\n";
  for (const CommandInfo& command : kCommands) {
    const std::string condition = command.name.empty() ? "not __fish_seen_subcommand_from " + subcommand_names()
                                                       : "__fish_seen_subcommand_from " + std::string(command.name);
    for_each_flag(command, [&](const Flag& flag) {
      out.append("complete -c barq -n '").append(condition).append("' -l ").append(flag.name);
      if (flag.letter != 0) out.append(" -s ").append(1, flag.letter);
      if (!flag.value.empty()) out += flag.value == "FILE" ? " -r" : " -x";
      if (const std::string choices = choices_of(flag); !choices.empty()) out.append(" -a '").append(choices) += '\'';
      out.append(" -d '").append(replaced(flag.help, '\'', "\\'")).append("'\n");
    });
  }
  return out;
}

}  // namespace

std::string completions(std::string_view shell) {
  return shell == "bash" ? bash_completions() : shell == "zsh" ? zsh_completions() : fish_completions();
}

}  // namespace barq::cli
