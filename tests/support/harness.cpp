#include "support/harness.hpp"

#include <cstdlib>
#include <fstream>

#include "engine/text/json_strings.hpp"
#include "frontends/cpp/session.hpp"

namespace harness {
namespace {

std::string shown(const barq::Value& value) {
  return (value.type == barq::Value::Type::element ? "<" : "") + std::string(value.json);
}

}  // namespace

bool Outcome::on_match(const barq::Match& match) {
  Match& copy = matches.emplace_back(Match{std::string(match.file),
                                           match.record,
                                           match.line,
                                           std::string(match.path),
                                           match.distance,
                                           std::string(match.rule),
                                           shown(match.node),
                                           {},
                                           {}});
  if (match.parts != nullptr) {
    std::string text;
    for (std::string_view part; !(part = match.parts->next()).empty();) text += part;
    std::string json;
    barq::text::append_json_string(json, text);
    copy.node = shown({match.node.type, text, match.node.type == barq::Value::Type::element ? json : text});
  }
  for (const barq::Binding binding : match.bindings) {
    auto& values = copy.bindings.emplace_back();
    for (const barq::Variable& variable : binding) values[std::string(variable.name)] = shown(variable.value);
  }
  for (const barq::Edit& edit : match.edits) {
    copy.edits.push_back({edit.action, edit.cost, std::string(edit.path), std::string(edit.from),
                          std::string(edit.to.text), edit.index});
  }
  return true;
}

bool Outcome::on_record(std::string_view /*file*/, std::string_view bytes) {
  records += bytes;
  return true;
}

bool Outcome::on_columns(std::span<const barq::Column> some, std::size_t /*rows*/) {
  for (const barq::Column& column : some) {
    for (const std::uint32_t place : column.rows)
      columns[std::string(column.name)].emplace_back(column.values[place].text);
  }
  return true;
}

bool Outcome::on_output(std::string_view /*file*/, std::string_view bytes) {
  output += bytes;
  return true;
}

void Outcome::on_reject(std::string_view /*file*/, std::string_view bytes) { rejects += bytes; }
void Outcome::on_error(const barq::InputError& error) { errors.emplace_back(error.what()); }
void Outcome::on_warning(const barq::InputError& warning) { warnings.emplace_back(warning.what()); }

std::string Outcome::listing() const {
  std::string out;
  for (const Match& match : matches) {
    out += match.file + " record " + std::to_string(match.record) + " line " + std::to_string(match.line) + " " +
           match.path + " d=" + std::to_string(match.distance) + " " + match.rule + " " + match.node;
    for (const auto& binding : match.bindings) {
      for (const auto& [name, value] : binding) out.append(" $").append(name).append("=").append(value);
      out += ";";
    }
    for (const Edit& edit : match.edits) out += " ~" + edit.path;
    out += "\n";
  }
  for (const std::string& error : errors) out += error + "\n";
  return out;
}

Outcome search(const barq::Query& query, std::string_view text, const barq::SearchOptions& options,
               const Cutting& cutting) {
  Outcome outcome;
  const auto source = std::make_shared<barq::engine::FedSource>();
  barq::front::Session session(query, {options, cutting.sizes, cutting.note_allowance}, source, "-", outcome);
  for (; text.size() > cutting.chunk; text.remove_prefix(cutting.chunk)) {
    session.pipeline().feed([&] { source->feed(text.substr(0, cutting.chunk)); });
  }
  session.pipeline().feed([&] {
    source->feed(text);
    source->finish();
  });
  outcome.totals = session.totals();
  return outcome;
}

Outcome search_paths(const barq::Query& query, const std::vector<std::string>& paths,
                     const barq::SearchOptions& options, const barq::engine::CutOptions& sizes) {
  Outcome outcome;
  outcome.totals = barq::front::Session(query, {options, sizes}, paths, outcome).run();
  return outcome;
}

barq::engine::Tree first_tree(const std::string& text) {
  const auto& format = text.starts_with('<') ? barq::engine::xml_format() : barq::engine::json_format();
  return read_lone_value(format, text, {});
}

std::optional<barq::Query> try_compile(const std::string& pattern, const barq::QueryOptions& options) {
  try {
    return barq::Query::compile(pattern, options);
  } catch (const barq::OptionError&) {
    return std::nullopt;
  }
}

unsigned rounds(unsigned usual) {
  const char* effort = std::getenv("BARQ_TEST_EFFORT");
  return effort == nullptr ? usual : static_cast<unsigned>(usual * std::stoul(effort) / 100 + 1);
}

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "barq-test-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  folder_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string TemporaryFolder::write(const std::string& name, std::string_view bytes) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
  return path(name);
}

}  // namespace harness
