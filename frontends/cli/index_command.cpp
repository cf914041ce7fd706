#include <barq/index.hpp>

#include "engine/text/json_strings.hpp"
#include "frontends/cli/commands.hpp"

namespace barq::cli {
namespace {

void describe(std::string& out, const IndexInfo& info) {
  const auto row = [&](std::string name, const std::string& value) {
    name.resize(17, ' ');
    out += name;
    text::append_printable(out, value);
    out += '\n';
  };
  row("format version:", std::to_string(info.version));
  row("kind:", info.compact ? "compact" : "full");
  row("keeps space:", info.keep_space ? "yes" : "no");
  for (const std::string& path : info.paths) row("built from:", path);
  row("files:", std::to_string(info.files));
  row("segments:", std::to_string(info.segments));
  row("reused segments:", std::to_string(info.reused_segments));
  row("nodes:", std::to_string(info.nodes));
  row("source bytes:", std::to_string(info.source_bytes));
  row("index bytes:", std::to_string(info.index_bytes));
}

}  // namespace

int run_index(const Arguments& arguments, Terminal& terminal) {
  arguments.allow_one_of({"output", "update", "info", "verify"});
  const SearchOptions input = arguments.input_options();
  const IndexOptions options{input.read, input.globs, arguments.has("compact"), input.threads, {}, input.all_files};
  if (arguments.has("output")) {
    Index::build(arguments.text("output"), paths_or_default(arguments.operands()), terminal, options);
    return terminal.status(true);
  }
  if (arguments.operands().size() != 1 ||
      !(arguments.has("update") || arguments.has("info") || arguments.has("verify"))) {
    throw OptionError(
        "write barq index -o NAME.barq PATH..., or barq index --update, --info or --verify with one index");
  }
  for (const std::string flag :
       {"compact", "glob", "all", "format", "encoding", "dtd", "keep-space", "strict", "recover", "unpack"}) {
    if (arguments.has(flag)) throw OptionError("--" + flag + " is fixed when an index is built with -o");
  }
  const std::string& path = arguments.operands()[0];
  if (arguments.has("update")) Index::update(path, terminal, options);
  if (arguments.has("info")) describe(terminal.out.buffer(), Index::open(path).info());
  if (arguments.has("verify")) {
    Index::open(path).verify();
    text::append_printable(terminal.out.buffer(), path);
    terminal.out.buffer() += ": ok\n";
  }
  return terminal.status(true);
}

}  // namespace barq::cli
