#include "query/run/result_stage.hpp"

namespace barq::query {
namespace {

// Each hit is a result, with the details that the collector asks for.
class PlainStage final : public ResultStage {
 public:
  explicit PlainStage(Runner& runner) : ResultStage(true), runner_(runner) {}

  bool reads_whole(engine::Kind /*kind*/) const override { return false; }

  std::uint64_t gather(std::span<const Hit> hits, const engine::DocumentFormat& format, const SearchContext& context,
                       Gatherer& gatherer, Notes& notes) override {
    if (!context.needs().wants_findings()) {
      gatherer.add_count(hits.size());
      return hits.size();
    }
    const Details& details = context.needs().details;
    findings_.prepare(runner_, hits, {details.bindings, details.edits, details.each_row}, context.setup.note_allowance);
    for (std::size_t index = 0; index < hits.size(); ++index) gatherer.add_hit(format, findings_.at(index), notes);
    return hits.size();
  }

 private:
  Runner& runner_;
  Findings findings_;
};

// Puts each note about a node at one location instead.
class NotesAtLocation final : public Notes {
 public:
  NotesAtLocation(Notes& notes, const engine::NodeLocation& location) : notes_(notes), location_(location) {}

  void add(const engine::NodeLocation& /*node*/, std::string_view note) override { notes_.add(location_, note); }
  void add(std::string_view note) override { notes_.add(note); }
  std::string_view file() const override { return notes_.file(); }
  Place locate(const engine::NodeLocation& /*node*/) override { return notes_.locate(location_); }

 private:
  Notes& notes_;
  const engine::NodeLocation& location_;
};

// The results are what XPath selects in each hit. They have the rule, the distance and the bindings of that hit.
class XPathStage final : public ResultStage {
 public:
  XPathStage(const XPath& xpath, Runner& runner, Readers& readers)
      : ResultStage(false), xpath_(xpath), runner_(runner), readers_(readers) {
    readers.keep_asides();
  }

  bool reads_whole(engine::Kind kind) const override { return kind == engine::Kind::element; }

  std::uint64_t gather(std::span<const Hit> hits, const engine::DocumentFormat& format, const SearchContext& context,
                       Gatherer& gatherer, Notes& notes) override {
    if (&format != &engine::xml_format()) return 0;
    const Needs& needs = context.needs();
    const bool is_on_documents = context.program.plan.keeps_path_order();
    findings_.prepare(runner_, hits, {needs.details.bindings, false, needs.details.each_row},
                      context.setup.note_allowance);
    std::uint64_t total = 0;
    for (std::size_t index = 0; index < hits.size(); ++index) {
      const std::size_t results =
          xpath_.run(runner_.tree(), readers_.asides(format), hits[index].node, is_on_documents);
      total += results;
      if (results > 0 && needs.wants_findings()) add_results(findings_.at(index), results, format, gatherer, notes);
    }
    if (!needs.wants_findings()) gatherer.add_count(total);
    return total;
  }

 private:
  void add_results(Finding finding, std::size_t results, const engine::DocumentFormat& format, Gatherer& gatherer,
                   Notes& notes) {
    for (std::size_t result = 0; result < results; ++result) {
      xpath_.visit(result, [&](const engine::Value& value, const engine::NodeLocation& location) {
        finding.value = value;
        finding.aside_parent = location.node;
        finding.aside_offset = location.step.empty() ? std::nullopt : std::optional(location.offset);
        NotesAtLocation at_location(notes, location);
        gatherer.add_hit(format, finding, at_location);
      });
    }
  }

  XPathRunner xpath_;
  Runner& runner_;
  const Readers& readers_;
  Findings findings_;
};

}  // namespace

std::unique_ptr<ResultStage> make_result_stage(const Program& program, Runner& runner, Readers& readers) {
  if (program.xpath) return std::make_unique<XPathStage>(*program.xpath, runner, readers);
  return std::make_unique<PlainStage>(runner);
}

}  // namespace barq::query
