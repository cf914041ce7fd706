#pragma once

#include "frontends/api/internals.hpp"

namespace barq::front {

// One search, with all that it keeps alive. Making one throws OptionError.
class Session {
 public:
  Session(const Query& query, Setup setup, const std::vector<std::string>& paths, Handler& handler);
  Session(const Query& query, Setup setup, const std::shared_ptr<const IndexFile>& index, Handler& handler,
          bool warns_if_stale);
  Session(const Query& query, Setup setup, std::shared_ptr<FedSource> source, const std::string& name,
          Handler& handler);

  Pipeline& pipeline() { return *pipeline_; }
  const Totals& totals() const { return pipeline_->totals(); }
  bool has_several_files() const { return has_several_files_; }
  Totals run();

 private:
  Session(const Query& query, Setup setup);
  void start(std::unique_ptr<Inputs> inputs, Handler& handler);

  Query query_;
  Setup setup_;
  std::shared_ptr<const Dialect> dialect_;
  bool has_several_files_ = false;
  std::unique_ptr<Inputs> inputs_;
  std::optional<Pipeline> pipeline_;
};

}  // namespace barq::front
