#pragma once

#include "frontends/cli/arguments.hpp"
#include "frontends/cli/sink.hpp"

namespace barq::cli {

constexpr int kFound = 0;
constexpr int kNotFound = 1;
constexpr int kFailed = 2;

// The process's two output streams. As a handler, it writes problems as they come and lets the work go on.
class Terminal : public Handler {
 public:
  void on_error(const InputError& error) override;
  void on_warning(const InputError& warning) override;
  void on_progress(Progress& progress) override { console.show_progress(progress); }

  int status(bool has_found) const { return has_failed_ ? kFailed : has_found ? kFound : kNotFound; }

  output::Console console;
  output::Sink out{1, "standard output", &console};

 private:
  bool has_failed_ = false;
};

// The paths to read: those given, or else a pipe or a redirected file, or else the working folder.
std::vector<std::string> paths_or_default(std::vector<std::string> paths);

// Reports and leaves out each path that is the file of standard output, which would feed on itself.
std::vector<std::string> without_own_output(std::vector<std::string> paths, Terminal& terminal);

// Each returns the exit status.
int run_search(const Arguments& arguments, Terminal& terminal);
int run_index(const Arguments& arguments, Terminal& terminal);
int run_repeats(const Arguments& arguments, Terminal& terminal);
int run_shape(const Arguments& arguments, Terminal& terminal);
int run_tree(const Arguments& arguments, Terminal& terminal);

}  // namespace barq::cli
