#include <fcntl.h>
#include <malloc.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "engine/io/file.hpp"
#include "frontends/cli/commands.hpp"
#include "frontends/cli/completions.hpp"
#include "frontends/cli/manual.hpp"

namespace barq::cli {
namespace {

// A file that was opened later would take the number of a closed stream, and get what is meant for that. The stand-in
// is open the wrong way, so using it fails as using the closed stream would.
void reserve_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) >= 0) continue;
    if (::open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) != stream) ::_exit(kFailed);
  }
}

int dispatch(const Arguments& arguments, Terminal& terminal) {
  std::string& out = terminal.out.buffer();
  if (arguments.has("help")) {
    out += help_text(arguments.command());
  } else if (arguments.has("version")) {
    out.append("barq ").append(version()) += '\n';
  } else if (const std::string wanted = arguments.text("generate"); !wanted.empty()) {
    out += wanted == "man" ? man_page() : completions(wanted);
  } else {
    switch (arguments.command().command) {
      case kIndex: return run_index(arguments, terminal);
      case kRepeats: return run_repeats(arguments, terminal);
      case kShape: return run_shape(arguments, terminal);
      case kTree: return run_tree(arguments, terminal);
      case kSearch:
      case kAny: return run_search(arguments, terminal);
    }
  }
  return kFound;
}

int run(std::span<char* const> words) {
  reserve_standard_streams();
  Terminal terminal;
  try {
    const int status = dispatch(Arguments(words), terminal);
    terminal.out.close();
    return status;
  } catch (const output::ClosedPipe&) {
    return terminal.status(true);
  } catch (const PatternError& error) {
    terminal.console.say((error.position().file.empty() ? "barq: " : "") + std::string(error.what()), "\n");
  } catch (const Error& error) {
    terminal.console.say((error.position().file.empty() ? "barq: " : "") + std::string(error.what()));
  } catch (const std::bad_alloc&) {
    terminal.console.say("barq: out of memory");
  } catch (const std::exception& error) {
    terminal.console.say(std::string("barq: ") + error.what());
  }
  return kFailed;
}

}  // namespace

void Terminal::on_error(const InputError& error) {
  has_failed_ = true;
  out.flush();
  console.say(error.what());
}

void Terminal::on_warning(const InputError& warning) {
  out.flush();
  console.say(Error("warning: " + warning.cause(), warning.position()).what());
}

std::vector<std::string> paths_or_default(std::vector<std::string> paths) {
  if (!paths.empty()) return paths;
  struct stat input {};
  const bool is_fed = ::fstat(STDIN_FILENO, &input) == 0 &&
                      (S_ISFIFO(input.st_mode) || S_ISREG(input.st_mode) || S_ISSOCK(input.st_mode));
  return {is_fed ? "-" : "."};
}

std::vector<std::string> without_own_output(std::vector<std::string> paths, Terminal& terminal) {
  const auto output = engine::FileId::of_regular_file(STDOUT_FILENO);
  if (!output) return paths;
  std::erase_if(paths, [&](const std::string& path) {
    if (engine::FileId::of_regular_file(path) != output) return false;
    terminal.on_error(InputError("this is also the output, so it is not read", {path}));
    return true;
  });
  return paths;
}

}  // namespace barq::cli

int main(int count, char** words) {
#if defined(__GLIBC__)
  // Memory that is given back has to be faulted in again, which costs more than parsing the text that fills it.
  ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 256 << 20);
  ::mallopt(M_TOP_PAD, 4 << 20);
#endif
  // Failed writes are reported where they happen.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return barq::cli::run({words + (count > 0 ? 1 : 0), words + count});
}
