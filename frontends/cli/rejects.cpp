#include "frontends/cli/rejects.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "engine/io/file.hpp"

namespace barq::cli {

int open_rejects(const Arguments& arguments, std::vector<std::string> inputs) {
  namespace fs = std::filesystem;
  const std::string path = arguments.text("rejects");
  for (const char* flag : {"rules", "like", "dtd"}) inputs.push_back(arguments.text(flag));
  std::error_code ignored;
  const fs::path target = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  const auto existing = engine::FileId::of_regular_file(path == "-" ? "./-" : path);
  const bool is_walked =
      arguments.has("glob") || arguments.has("all") || format_by_extension(path) != Format::automatic;
  const auto holds_target = [&](const std::string& input) {
    if (input.empty()) return false;
    const fs::path real = fs::weakly_canonical(fs::absolute(input, ignored), ignored);
    if (fs::is_directory(input, ignored))
      return existing && is_walked && target.string().starts_with((real / "").string());
    if (existing) return engine::FileId::of_regular_file(input) == existing;
    return input != "-" && real == target && !fs::exists(target, ignored);
  };
  if (std::ranges::any_of(inputs, holds_target)) {
    throw OptionError("--rejects must not name an input, or a file in a folder that is searched", {path});
  }
  const int file = ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file < 0) throw OptionError(std::generic_category().message(errno), {path});
  return file;
}

}  // namespace barq::cli
