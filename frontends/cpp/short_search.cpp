#include "frontends/cpp/short_search.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"
#include "engine/text/ascii.hpp"
#include "frontends/cpp/collector_choice.hpp"

namespace barq::front {
namespace {

constexpr std::size_t kLongestShortText = std::size_t{16} << 10;

// Gives a format only if the usual search is sure to take the text for that format in UTF-8, and to read it in the same
// way if it is sound. Otherwise gives null.
const engine::DocumentFormat* plain_format_of(std::string_view text, const ReadOptions& read) {
  if (text.size() < 2 || text.size() > kLongestShortText) return nullptr;
  if (!read.dtd.empty() || (!read.encoding.empty() && read.encoding != "UTF-8")) return nullptr;
  const bool is_open = read.format == Format::automatic;
  if (text[0] == '<' && text::is_letter(text[1]))
    return is_open || read.format == Format::xml ? &engine::xml_format() : nullptr;
  const bool is_json = text[0] == '{' || (text[0] == '[' && text::is_one_of(text[1], "{[\""));
  // Between lines, a comment may be taken for a stray one.
  return is_json && (is_open || read.format == Format::json) && text.find("/*") == std::string_view::npos
             ? &engine::json_format()
             : nullptr;
}

}  // namespace

std::optional<Totals> search_short_text(const Query& query, std::string_view text, Handler& handler,
                                        const SearchOptions& options) {
  const query::Program& program = Internals::program(query);
  const engine::DocumentFormat* const format = plain_format_of(text, options.read);
  const bool reports_plainly = query::traits_of(options.report).is_about_matches && options.hints == Hints::never &&
                               options.validate && options.max_per_file != 0U;
  // The other format gets a warning at the end.
  const bool suits_format = format == &engine::xml_format() ? program.plan.path_routes().empty() : !program.xpath;
  if (format == nullptr || !reports_plainly || !suits_format) return std::nullopt;

  const query::Setup setup{options};
  const std::unique_ptr<query::Collector> collector = make_collector(program.plan, setup.options);
  const query::SearchContext context{program, setup, *collector};
  const engine::Dialect dialect{
      options.read.keep_space, options.read.strict, {}, options.read.recover, options.read.unpack};
  const query::WorkerPool::Loan worker = Internals::workers(query).borrow();
  query::Job job{.piece = {.format = format, .is_last = true, .is_encoding_certain = !options.read.encoding.empty()},
                 .file = "-"};
  job.dialect = {std::shared_ptr<const engine::Dialect>(), &dialect};
  char padded[kLongestShortText + engine::kPadding];
  std::fill_n(padded + text.copy(padded, text.size()), engine::kPadding, '\0');
  job.piece.text = {padded, text.size()};
  worker->scan(job, context);
  const auto is_problem = [](const query::Event& event) { return event.type >= query::Event::Type::reject; };
  if (job.is_postponed || std::ranges::any_of(job.scan.events, is_problem)) return std::nullopt;

  note_shortcut(engine::Shortcut::short_text);
  query::Results results(handler, setup.most_per_file());
  query::Sequencer sequencer(context, results, *worker);
  sequencer.start_file("-", nullptr, std::nullopt);
  sequencer.consume(job);
  sequencer.end_file();
  if (!results.is_stopped()) collector->finish(results);
  return results.totals();
}

}  // namespace barq::front
