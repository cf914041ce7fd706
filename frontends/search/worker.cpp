#include "frontends/search/worker.hpp"

#include <algorithm>

#include "engine/shortcuts.hpp"

namespace barq::front {

using engine::Node;
using query::Hit;

namespace {

// The plan of the streamed value around the job's piece, if more children can make a difference to that value.
const query::SkeletonPlan* plan_that_wants_children(const Job& job) {
  const bool wants = job.outer && job.outer->skeleton && job.outer->skeleton->wants_children();
  return wants ? &*job.outer->plan : nullptr;
}

// Most pieces' text is of no further use, and its block can go back while it is still in the cache.
bool is_text_needed_later(const Job& job, const SearchContext& context) {
  const bool may_be_held = job.depth > 0 && !job.can_reread;
  const bool may_be_passed_on = context.needs().records != Needs::Records::none || context.setup.options.report_rejects;
  return may_be_held || may_be_passed_on || job.opened || !job.scan.children.locations.empty();
}

}  // namespace

void Worker::prepare(Job& job, Nesting& nesting, const SearchContext& context) {
  nesting.place(job, readers_);
  if (!job.opened || !job.opened->opening || context.program.plan.routes().empty()) return;
  StreamedValue& value = *job.opened;
  const engine::Tree& header = value.opening->header;
  runner_.start(header);
  const query::SkeletonPlan::Context around{job.depth == 0, context.needs().details.bindings,
                                            plan_that_wants_children(job)};
  value.plan.emplace(context.program.plan, header, runner_, around);
  value.skeleton.emplace(*value.plan, header);
}

void Worker::scan(Job& job, const SearchContext& context) {
  const bool must_wait = context.needs().one_piece_at_a_time && job.piece.type == Piece::Type::run;
  job.is_postponed = must_wait || !scan_piece(job, context, nullptr);
  if (job.is_postponed) {
    note_shortcut(engine::Shortcut::piece_postponed);
    job.scan = {};
  } else if (!is_text_needed_later(job, context)) {
    job.piece.text = {};
    job.piece.block.reset();
  }
}

void Worker::scan_in_turn(Job& job, const SearchContext& context, const Drain& drain) {
  if (!scan_piece(job, context, &drain)) events_.finish();
}

void Worker::measure(Job& job, const SearchContext& context) {
  if (job.piece.stored) job.piece.stored->load(job.piece);
  events_.start(job, context, nullptr);
  events_.finish();
}

// Returns false if it was interrupted.
bool Worker::scan_piece(Job& job, const SearchContext& context, const Drain* drain) {
  const std::unique_ptr<Gatherer> gatherer = context.collector.make_gatherer();
  job_ = &job;
  context_ = &context;
  gatherer_ = gatherer.get();
  outer_plan_ = plan_that_wants_children(job);
  ceiling_ = context.collector.ceiling();
  room_ = context.setup.most_per_file();
  reset_ceiling();
  const bool is_answered = answer_from_index();
  events_.start(job, context, drain);
  try {
    if (!is_answered) scan_text();
    gatherer_->flush(events_);
  } catch (const ScanInterrupted&) {
    return false;
  }
  if (!is_answered) events_.finish();
  return true;
}

// The collector's hits so far come before this piece, so one that only ties with the last of them is of no use.
void Worker::reset_ceiling() { runner_.set_ceiling(ceiling_ == engine::kUnbounded ? ceiling_ : ceiling_ - 1); }

// An index can count hits without the text. That is the whole answer if only a count is needed, or if it is 0.
// Otherwise this loads the text.
bool Worker::answer_from_index() {
  Piece& piece = job_->piece;
  if (!piece.stored || piece.block) return false;
  const bool needs_text = outer_plan_ != nullptr || needs().each_unit || needs().wants_record(false) ||
                          context_->setup.options.report_rejects;
  if (piece.type == Piece::Type::run && !needs_text) {
    const bool only_counts = !needs().each_hit && needs().records == Needs::Records::none;
    const auto hits = piece.stored->count_hits(only_counts ? room_ : 1);
    if (hits && (only_counts || *hits == 0)) {
      note_shortcut(engine::Shortcut::counted_without_text, *hits > 0);
      job_->scan.counts = piece.stored->counts();
      if (*hits > 0) gatherer_->add_count(*hits);
      return true;
    }
  }
  piece.stored->load(piece);
  return false;
}

void Worker::scan_text() {
  const Piece& piece = job_->piece;
  const auto start_reader = [&]() -> Reader& {
    return readers_.start(piece, job_->outer.get(), *job_->dialect, context_->setup.options.validate);
  };
  if (piece.type == Piece::Type::failed) {
    const bool is_readable = !piece.text.empty() && (!job_->outer || job_->outer->opening);
    if (is_readable && salvages()) read_to_fault(start_reader());
    return add_problem(Event::Type::fatal_error, {piece.text.size(), piece.message});
  }
  // Nothing can be read inside a value whose opening was bad. That fault has its own event, in an earlier job.
  if (job_->outer && !job_->outer->opening) return;
  try {
    switch (piece.type) {
      case Piece::Type::run: return scan_run(start_reader());
      case Piece::Type::close: return start_reader().read_closing();
      case Piece::Type::broken: return explain_broken(start_reader());
      case Piece::Type::open:
        if (!job_->opened->opening) return add_problem(Event::Type::fatal_error, *job_->opening_fault);
        for (const Fault& fault : job_->faults_passed_in_opening) add_problem(Event::Type::error, fault);
        if (job_->opening_fault) add_problem(Event::Type::warning, *job_->opening_fault);
        if (job_->opened->skeleton) scan_attributes(job_->opened->opening->header);
        return;
      case Piece::Type::banner:
        if (!piece.message.empty()) add_problem(Event::Type::warning, {piece.text.size(), piece.message});
        return;
      case Piece::Type::failed:
      case Piece::Type::rest: return;
    }
  } catch (Fault& fault) {
    const bool is_cut_off = fault.cause.ends_with("cut off") && !piece.is_line_oriented;
    if (is_cut_off && job_->dialect->repairs() && !job_->dialect->recover)
      fault.cause += "; --recover keeps all the matches before this";
    add_problem(Event::Type::fatal_error, fault);
  }
}

// The cutter knows only that the nesting went wrong. The text may show where and why.
void Worker::explain_broken(Reader& reader) {
  const Piece& piece = job_->piece;
  const std::optional<Fault> fault = read_to_fault(reader);
  if (fault && fault->offset < piece.text.size()) throw Fault(*fault);
  throw Fault{piece.text.size(), piece.message};
}

// Reads a piece that is known to end badly. It has hits only under --recover.
std::optional<Fault> Worker::read_to_fault(Reader& reader) {
  const bool is_record = job_->depth == 0;
  try {
    for (Unit unit; reader.read(tree_, salvages(), unit);) {
      if (!salvages()) continue;
      match_unit(is_record);
      if (is_record) ++job_->scan.counts.records;
    }
  } catch (const Fault& fault) {
    if (salvages()) match_partial(reader, fault.offset);
    return fault;
  }
  return std::nullopt;
}

// The attributes of a streamed element are in no run, and so make a unit of their own.
void Worker::scan_attributes(const engine::Tree& header) {
  if (header.kind(0) != engine::Kind::element) return;
  tree_.clear(header.scalars());
  tree_.append_copy(header, 1, header.children_end(0));
  match_unit(false);
}

void Worker::scan_run(Reader& reader) {
  const LiteralFilter& filter = context_->program.filters[job_->piece.format->traits.number];
  // A unit that is only checked leaves nothing to salvage, and JSON in a string has spellings without end.
  const bool builds_all = salvages() || !job_->dialect->unpack.empty();
  const bool filters = filter.is_active() && !builds_all && outer_plan_ == nullptr && !needs().each_unit;
  const bool counts_units = needs().wants_record(false) || needs().details.place;
  units_.start(reader, job_->piece.text, filters ? &filter : nullptr,
               !context_->setup.options.validate && !counts_units);
  has_warned_ = false;
  // A streamed value comes before the hits inside it and may yet be a result, so all its children are read.
  while (room_ > 0 || job_->depth > 0) {
    if (!scan_unit(reader)) return add_remarks(reader, job_->piece.text.size());
  }
}

// A check of the whole piece can find what lies ahead, so a warning waits until reading has come that far.
void Worker::add_remarks(Reader& reader, std::size_t read_until) {
  for (const Fault& fault : reader.passed_faults()) add_problem(Event::Type::error, fault);
  reader.passed_faults().clear();
  if (has_warned_ || !reader.warning() || reader.warning()->offset >= read_until) return;
  has_warned_ = true;
  add_problem(Event::Type::warning, *reader.warning());
}

bool Worker::scan_unit(Reader& reader) {
  const bool is_record = job_->depth == 0;
  Unit& unit = units_.unit();
  try {
    if (!units_.next(tree_)) return false;
  } catch (Fault& fault) {
    const bool goes_on = reader.recover(fault, unit);
    add_remarks(reader, 0);
    if (salvages()) match_partial(reader, goes_on ? std::min(fault.offset, unit.end) : fault.offset);
    if (is_record) ++job_->scan.counts.records;
    if (is_record) events_.add_reject(unit.begin, goes_on ? unit.end : job_->piece.text.size());
    if (!goes_on) throw;
    add_problem(Event::Type::error, fault);
    return true;
  }
  if (reader.warning() || !reader.passed_faults().empty()) add_remarks(reader, unit.end);
  if (unit.is_built) {
    match_unit(is_record);
    if (outer_plan_ != nullptr) summarise_children();
  } else if (is_record) {
    end_record(false);
  } else {
    events_.count_child(unit.name);
  }
  if (is_record) ++job_->scan.counts.records;
  return true;
}

// A record that is passed on must be whole.
bool Worker::salvages() const { return job_->dialect->recover && needs().records == Needs::Records::none; }

void Worker::match_partial(Reader& reader, std::size_t fault_offset) {
  reader.finish_partial(tree_);
  const bool is_record = job_->depth == 0;
  // A scalar with a fault after it is the start of something else, as in `2024-05-01`.
  if (tree_.length() > 0 && (!is_record || is_container(tree_.kind(0)))) match_unit(is_record, fault_offset);
}

void Worker::match_unit(bool is_record, std::optional<std::size_t> fault_offset) {
  const DocumentFormat& format = *job_->piece.format;
  events_.start_unit(tree_, is_record);
  runner_.start(tree_);
  if (needs().each_unit && !fault_offset) gatherer_->add_unit(format, tree_, events_);
  try {
    std::span<const Hit> hits =
        fault_offset ? runner_.find_before(*fault_offset, is_record) : runner_.find_all(is_record);
    const bool has_hit = !hits.empty();
    if (has_hit) {
      hits = hits.first(std::min<std::uint64_t>(hits.size(), room_));
      gather(hits, format, *context_, *gatherer_, events_);
      if (needs().records == Needs::Records::none) room_ -= hits.size();
      job_->scan.has_hit = true;
    }
    if (is_record) end_record(has_hit);
  } catch (const engine::WorkLimitExceeded& error) {
    // The hits that lowered the ceiling are not reported.
    reset_ceiling();
    add_problem(Event::Type::error, {tree_.offset(error.node), error.what()});
    if (is_record) events_.add_reject(units_.unit().begin, units_.unit().end);
  }
}

void Worker::gather(std::span<const Hit> hits, const DocumentFormat& format, const SearchContext& context,
                    Gatherer& gatherer, Notes& notes) {
  const Needs& needs = context.needs();
  if (!needs.each_hit) return gatherer.add_count(hits.size());
  findings_.prepare(runner_, hits, {needs.details.bindings, needs.details.edits}, context.setup.note_allowance);
  for (std::size_t index = 0; index < findings_.size(); ++index) gatherer.add_hit(format, findings_.at(index), notes);
}

void Worker::end_record(bool has_hit) {
  if (!needs().wants_record(has_hit)) return;
  events_.add_record(units_.unit());
  --room_;
}

void Worker::summarise_children() {
  ChildList& children = job_->scan.children;
  for (Node root = 0; root < tree_.length(); root = tree_.after(root)) {
    outer_plan_->summarise(runner_, tree_, root, ceiling_, summary_);
    const bool repeats =
        !children.summaries.empty() && children.distinct_summaries[children.summaries.back()] == summary_;
    const std::uint32_t number = repeats ? children.summaries.back() : children.distinct_summaries.id(summary_);
    children.summaries.push_back(number);
    children.locations.push_back({static_cast<std::uint32_t>(units_.unit().begin), root});
  }
}

// What was summed up so far comes first: it may be all that a limit allows, and then the problem is not reported.
void Worker::add_problem(Event::Type type, const Fault& fault) {
  gatherer_->flush(events_);
  events_.add_problem(type, fault);
}

}  // namespace barq::front
