#pragma once

#include "frontends/cpp/internals.hpp"
#include "query/results/row_writer.hpp"

namespace barq::front {

// Keeps only the options that say what is read, and how, for work without a query.
inline SearchOptions input_part_of(const SearchOptions& options, unsigned threads) {
  return {.read = options.read, .globs = options.globs, .threads = threads, .all_files = options.all_files};
}

// One search, with all that it keeps alive. Making one throws OptionError.
class Session {
 public:
  // With `row_writers`, the results go as rows to those, in place of the output that the options ask for.
  Session(const Query& query, query::Setup setup, const std::vector<std::string>& paths, Handler& handler,
          const query::RowWriterFactory& row_writers = {});
  Session(const Query& query, query::Setup setup, const std::shared_ptr<const query::IndexFile>& index,
          Handler& handler, bool warns_if_stale);
  Session(const Query& query, query::Setup setup, std::shared_ptr<engine::FedSource> source, const std::string& name,
          Handler& handler);

  // Runs a collector of one's own, and no query, over the paths. The collector must outlive the session.
  Session(query::Collector& collector, query::Setup setup, const std::vector<std::string>& paths, Handler& handler);

  query::Pipeline& pipeline() { return *pipeline_; }
  const Totals& totals() const { return pipeline_->totals(); }
  bool has_several_files() const { return has_several_files_; }
  Totals run();

 private:
  Session(const Query& query, query::Setup setup, query::Collector* collector,
          const query::RowWriterFactory& row_writers = {});
  void start_on_paths(const std::vector<std::string>& paths, Handler& handler);
  void start(std::unique_ptr<query::Inputs> inputs, Handler& handler);

  Query query_;
  query::Setup setup_;
  std::shared_ptr<const engine::Dialect> dialect_;
  std::unique_ptr<query::Collector> own_collector_;
  query::Collector& collector_;
  std::unique_ptr<query::Observer> hinter_;
  bool has_several_files_ = false;
  std::unique_ptr<query::Inputs> inputs_;
  std::optional<query::Pipeline> pipeline_;
};

}  // namespace barq::front
