#include "frontends/cpp/session.hpp"
#include "frontends/cpp/short_search.hpp"
#include "query/results/row_collector.hpp"

namespace barq {

struct Search::State : front::Session {
  using Session::Session;
};

Search::Search(const Query& query, const std::vector<std::string>& paths, Handler& handler,
               const SearchOptions& options)
    : state_(std::make_unique<State>(query, query::Setup{options}, paths, handler)) {}

Search::Search(const Query& query, const Index& index, Handler& handler, const SearchOptions& options)
    : state_(std::make_unique<State>(query, query::Setup{options}, Internals::file(index), handler, true)) {}

Search::~Search() = default;
Search::Search(Search&&) noexcept = default;
Search& Search::operator=(Search&&) noexcept = default;

bool Search::step() { return state_->pipeline().step(); }
Totals Search::run() { return state_->run(); }
Totals Search::totals() const { return state_->totals(); }
bool Search::has_several_files() const { return state_->has_several_files(); }

struct Stream::State {
  State(const Query& query, Handler& handler, const SearchOptions& options, const std::string& name)
      : session(query, {options}, source, name, handler) {}

  std::shared_ptr<engine::FedSource> source = std::make_shared<engine::FedSource>();
  front::Session session;
};

Stream::Stream(const Query& query, Handler& handler, const SearchOptions& options, const std::string& name)
    : state_(std::make_unique<State>(query, handler, options, name)) {}

Stream::~Stream() = default;
Stream::Stream(Stream&&) noexcept = default;
Stream& Stream::operator=(Stream&&) noexcept = default;

bool Stream::feed(std::string_view chunk) {
  return state_->session.pipeline().feed([&] { state_->source->feed(chunk); });
}

Totals Stream::finish() {
  state_->session.pipeline().feed([&] { state_->source->finish(); });
  return state_->session.totals();
}

Totals search(const Query& query, std::string_view bytes, Handler& handler, const SearchOptions& options) {
  if (const auto totals = front::search_short_text(query, bytes, handler, options)) return *totals;
  const auto source = std::make_shared<engine::FedSource>();
  source->feed(bytes);
  source->finish();
  return front::Session(query, {options}, source, "-", handler).run();
}

void merge_aggregates(const Query& query, const std::vector<std::string>& parts, Handler& handler,
                      const SearchOptions& options) {
  const query::Plan& plan = Internals::program(query).plan;
  if (!plan.has_templates()) throw OptionError("the query has no template");
  const std::unique_ptr<query::Collector> collector = query::make_template_collector(plan, options);
  query::Results results(handler, ~std::uint64_t{0});
  for (const std::string& part : parts) collector->merge({}, query::note_in_part(plan, part), results);
  collector->finish(results);
}

std::string edit(const Query& query, std::string_view bytes, const ReadOptions& read) {
  struct Buffer : Handler {
    bool on_output(std::string_view /*file*/, std::string_view more) override {
      edited += more;
      return true;
    }
    std::string edited;
  } buffer;
  search(query, bytes, buffer, {.read = read, .report = Report::edited_input});
  return std::move(buffer.edited);
}

}  // namespace barq
