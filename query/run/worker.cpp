#include "query/run/worker.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"

namespace barq::query {

using engine::Node;

namespace {

// The plan of the streamed value around the job's piece, if more children can make a difference to that value.
const SkeletonPlan* plan_that_wants_children(const Job& job) {
  const bool wants = job.outer && job.outer->skeleton && job.outer->skeleton->wants_children();
  return wants ? &*job.outer->plan : nullptr;
}

// Most pieces' text is of no further use, and its block can go back while it is still in the cache.
bool is_text_needed_later(const Job& job, const SearchContext& context) {
  const bool may_be_held = job.depth > 0 && !job.can_reread;
  return may_be_held || context.uses_scanned_text() || job.opened || !job.scan.children.locations.empty();
}

}  // namespace

Worker::Worker(const Program& program) : runner_(program.plan), stage_(make_result_stage(program, runner_, readers_)) {}

bool Worker::prepare(Job& job, Nesting& nesting, const SearchContext& context) {
  nesting.place(job, readers_);
  const Plan& plan = context.program.plan;
  if (!job.opened || !job.opened->opening) return true;
  StreamedValue& value = *job.opened;
  if (plan.routes().empty()) return true;
  const engine::Tree& header = value.opening->header;
  SkeletonPlan::Context around{job.depth == 0, context.binds_variables(), plan_that_wants_children(job)};
  around.fills_templates = context.needs().fills_templates();
  if (!plan.path_routes().empty()) {
    value.strands.emplace(plan, header, job.outer ? &*job.outer->strands : nullptr);
    if (value.strands->needs_whole_value()) return false;
    around.ends = value.strands->ends();
  }
  runner_.start(header);
  value.plan.emplace(plan, header, runner_, around);
  value.skeleton.emplace(*value.plan, header);
  return !context.needs().whole_matches || !value.skeleton->may_match();
}

void Worker::scan(Job& job, const SearchContext& context) {
  const bool must_wait = context.needs().feed == Feed::units_in_turn && job.piece.type == engine::Piece::Type::run;
  job.is_postponed = must_wait || !scan_piece(job, context, nullptr);
  if (job.is_postponed) {
    note_shortcut(engine::Shortcut::piece_postponed);
    job.scan = {};
  } else if (!is_text_needed_later(job, context)) {
    job.piece.text = {};
    job.piece.block.reset();
  }
}

void Worker::scan_in_turn(Job& job, const SearchContext& context, const Turn& turn) {
  if (!scan_piece(job, context, &turn)) events_.finish();
}

void Worker::measure(Job& job, const SearchContext& context) {
  if (job.stored) job.stored->load(job.piece);
  events_.start(job, context, nullptr);
  if (job.piece.type == engine::Piece::Type::failed)
    events_.add_problem(Event::Type::fatal_error, {job.piece.text.size(), job.piece.message});
  events_.finish();
}

// Returns false if the scan was interrupted.
bool Worker::scan_piece(Job& job, const SearchContext& context, const Turn* turn) {
  const std::unique_ptr<Gatherer> gatherer = context.collector.make_gatherer();
  job_ = &job;
  context_ = &context;
  gatherer_ = gatherer.get();
  outer_plan_ = plan_that_wants_children(job);
  ceiling_ = context.collector.ceiling();
  room_ = context.setup.most_per_file();
  list_unfinished_strands();
  reset_ceiling();
  const bool is_answered = answer_from_index();
  events_.start(job, context, turn);
  try {
    if (!is_answered) scan_text();
    gatherer_->flush(events_);
  } catch (const ScanInterrupted&) {
    return false;
  }
  if (!is_answered) events_.finish();
  return true;
}

void Worker::list_unfinished_strands() {
  strands_.clear();
  if (job_->outer && job_->outer->strands) job_->outer->strands->list_unfinished(strands_);
  has_probes_ = std::ranges::any_of(strands_, [](const Strand* strand) { return strand->probe != nullptr; });
  // Only the sequencer can tell which of these strands' hits come first, or count at all.
  if (!std::ranges::all_of(strands_, &Strand::is_plain)) room_ = ~std::uint64_t{0};
}

// The collector's hits so far come before this piece, so one that only ties with the last of them is of no use.
void Worker::reset_ceiling() { runner_.set_ceiling(ceiling_ == engine::kUnbounded ? ceiling_ : ceiling_ - 1); }

// An index can count hits without the text. That is the whole answer if only a count is needed, or if it is 0.
// Otherwise this loads the text.
bool Worker::answer_from_index() {
  engine::Piece& piece = job_->piece;
  if (!job_->stored || piece.block) return false;
  const bool needs_text = outer_plan_ != nullptr || needs().wants_units() || needs().wants_record(false) ||
                          context_->setup.options.report_rejects;
  if (piece.type == engine::Piece::Type::run && !needs_text && !paths_need_text()) {
    const bool only_counts = !needs().wants_findings() && !needs().wants_records() && stage_->results_are_hits;
    const auto hits = job_->stored->count_hits(only_counts ? room_ : 1);
    if (hits && (only_counts || *hits == 0)) {
      note_shortcut(engine::Shortcut::counted_without_text, *hits > 0);
      job_->scan.counts = job_->stored->counts();
      if (*hits > 0) gatherer_->add_count(*hits);
      return true;
    }
  }
  job_->stored->load(piece);
  return false;
}

bool Worker::paths_need_text() const {
  const StoredPiece& stored = *job_->stored;
  if (job_->depth > 0)
    return std::ranges::any_of(strands_, [&](const auto* strand) { return stored.may_hold(strand->literals()); });
  return std::ranges::any_of(context_->program.plan.path_routes(),
                             [&](const Route* route) { return stored.may_hold(route->record_literals()); });
}

// Inside a streamed value, the labels for a path's first segments have gone by already.
const LiteralFilter& Worker::choose_filter() {
  const Plan& plan = context_->program.plan;
  const engine::DocumentFormat& format = *job_->piece.format;
  std::vector<const RequiredLiterals*> wanted;
  if (job_->depth == 0 || plan.path_routes().empty()) {
    std::optional<LiteralFilter>& filter = filters_[format.traits.number];
    if (filter) return *filter;
    for (const Route& route : plan.routes()) wanted.push_back(&route.record_literals());
    return filter.emplace(wanted, format);
  }
  wanted.reserve(strands_.size());
  for (const Strand* strand : strands_) wanted.push_back(&strand->literals());
  for (const Route& route : plan.routes()) {
    if (!route.rule->options.at && !route.rule->options.root_only) wanted.push_back(&route.literals);
  }
  return filter_for_strands_.emplace(wanted, format);
}

void Worker::scan_text() {
  const engine::Piece& piece = job_->piece;
  const auto start_reader = [&]() -> engine::Reader& { return readers_.start_scan(*job_, *context_); };
  const bool is_readable = !job_->outer || job_->outer->opening;
  if (needs().wants_units() && is_readable) gatherer_->enter(job_->ancestors());
  if (piece.type == engine::Piece::Type::failed) {
    if (is_readable && !piece.text.empty() && salvages()) read_to_fault(start_reader());
    return add_problem(Event::Type::fatal_error, {piece.text.size(), piece.message});
  }
  // Nothing can be read inside a value whose opening was bad. That fault has its own event, in an earlier job.
  if (!is_readable) return;
  try {
    switch (piece.type) {
      case engine::Piece::Type::run: return scan_run(start_reader());
      case engine::Piece::Type::close: return start_reader().read_closing();
      case engine::Piece::Type::broken: return explain_broken(start_reader());
      case engine::Piece::Type::open:
        if (!job_->opened->opening) return add_problem(Event::Type::fatal_error, *job_->opening_fault);
        for (const engine::Fault& fault : job_->faults_passed_in_opening) add_problem(Event::Type::error, fault);
        if (job_->opening_fault) add_problem(Event::Type::warning, *job_->opening_fault);
        if (needs().wants_units()) gatherer_->add_opening(job_->opened->opening->header);
        if (job_->opened->skeleton) scan_attributes(job_->opened->opening->header);
        return;
      case engine::Piece::Type::banner:
        if (!piece.message.empty()) add_problem(Event::Type::warning, {piece.text.size(), piece.message});
        return;
      case engine::Piece::Type::failed:
      case engine::Piece::Type::rest: return;
    }
  } catch (engine::Fault& fault) {
    const bool is_cut_off = fault.kind == engine::Fault::Kind::cut_off && !piece.is_line_oriented;
    if (is_cut_off && job_->dialect->repairs() && !job_->dialect->recover)
      fault.cause += "; --recover keeps all the matches before this";
    add_problem(Event::Type::fatal_error, fault);
  }
}

// The cutter knows only that the nesting went wrong. The text may show where and why.
void Worker::explain_broken(engine::Reader& reader) {
  const engine::Piece& piece = job_->piece;
  const std::optional<engine::Fault> fault = read_to_fault(reader);
  if (fault && fault->offset < piece.text.size()) throw engine::Fault(*fault);
  // Text that is sound up to its end can only have broken off there.
  throw engine::Fault{piece.text.size(), piece.message, engine::Fault::Kind::cut_off};
}

// Reads a piece that is known to end badly. It has hits only under --recover.
std::optional<engine::Fault> Worker::read_to_fault(engine::Reader& reader) {
  const bool is_record = job_->depth == 0;
  try {
    for (engine::Unit unit; reader.read(tree_, salvages(), unit);) {
      if (!salvages()) continue;
      match_unit(is_record);
      if (is_record) ++job_->scan.counts.records;
    }
  } catch (const engine::Fault& fault) {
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

void Worker::scan_run(engine::Reader& reader) {
  const LiteralFilter& filter = choose_filter();
  const bool filters = filter.is_active() && !context_->builds_all(*job_->dialect) && outer_plan_ == nullptr;
  const bool counts_units =
      needs().wants_record(false) || needs().details.place || (needs().wants_source() && job_->depth > 0);
  units_.start(reader, job_->piece.text, filters ? &filter : nullptr,
               !context_->setup.options.validate && !counts_units);
  has_warned_ = false;
  // A streamed value comes before the hits inside it and may yet be a result, so all its children are read.
  gap_begin_ = first_gap_of(job_->piece);
  last_unit_ = {};
  while (room_ > 0 || job_->depth > 0) {
    if (scan_unit(reader)) continue;
    add_remarks(reader, job_->piece.text.size());
    if (needs().wants_source() && last_unit_.end > 0) note_last_child(reader);
    return;
  }
}

template <class Use>
void Worker::with_source(const Use& use) {
  const engine::Piece& piece = job_->piece;
  PieceText text(piece.offset, piece.text);
  const TextOrigin origin{0, piece.offset, gap_begin_};
  const engine::Opening* const outer = job_->opened  ? job_->opened->opening.get()
                                       : job_->outer ? job_->outer->opening.get()
                                                     : nullptr;
  use(SourceTree{tree_, text, {&origin, 1}, piece, outer, *job_->dialect, piece.offset + units_.unit().begin});
}

void Worker::note_last_child(engine::Reader& reader) {
  reader.reread(tree_, last_unit_);
  with_source([&](const SourceTree& source) { job_->scan.last_child = source.site(tree_.before(tree_.length())); });
}

// A check of the whole piece can find what lies ahead, so a warning waits until reading has come that far.
void Worker::add_remarks(engine::Reader& reader, std::size_t read_until) {
  for (const engine::Fault& fault : reader.passed_faults()) add_problem(Event::Type::error, fault);
  reader.passed_faults().clear();
  if (has_warned_ || !reader.warning() || reader.warning()->offset >= read_until) return;
  has_warned_ = true;
  add_problem(Event::Type::warning, *reader.warning());
}

bool Worker::scan_unit(engine::Reader& reader) {
  const bool is_record = job_->depth == 0;
  engine::Unit& unit = units_.unit();
  try {
    if (!units_.next(tree_)) return false;
  } catch (engine::Fault& fault) {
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
  if (!is_record && needs().wants_source()) {
    if (last_unit_.end > 0)
      gap_begin_ = job_->piece.offset + last_unit_.end - (job_->piece.format->traits.has_commas ? 1 : 0);
    last_unit_ = unit;
  }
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

void Worker::match_partial(engine::Reader& reader, std::size_t fault_offset) {
  reader.finish_partial(tree_);
  const bool is_record = job_->depth == 0;
  // A scalar with a fault after it is the start of something else, as in `2024-05-01`.
  if (tree_.length() > 0 && (!is_record || is_container(tree_.kind(0)))) match_unit(is_record, fault_offset);
}

void Worker::match_unit(bool is_record, std::optional<std::size_t> fault_offset) {
  events_.start_unit(tree_, is_record);
  runner_.start(tree_);
  gatherer_->start_tree();
  if (needs().wants_units() && fault_offset) gatherer_->add_partial_unit(tree_);
  if (needs().wants_units() && !fault_offset) gatherer_->add_unit(*job_->piece.format, tree_, events_);
  try {
    selected_.clear();
    if (!strands_.empty()) {
      runner_.paths().start(tree_, fault_offset.has_value());
      find_selected(strands_, runner_.paths(), tree_, selected_);
    }
    const Roots roots{is_record, selected_};
    const std::span<const Hit> hits =
        fault_offset ? runner_.find_before(*fault_offset, roots) : runner_.find_all(roots);
    for (std::size_t at = 0; has_probes_ && at < strands_.size(); ++at) {
      if (strands_[at]->probe)
        look_for_probe(*strands_[at], runner_.paths(), tree_, events_.siblings_before(), job_->scan.sightings);
    }
    if (!needs().wants_source() || hits.empty()) return report_unit(hits, is_record);
    with_source([&](const SourceTree& source) {
      gatherer_->see_source(source);
      report_unit(hits, is_record);
    });
  } catch (const engine::WorkLimitExceeded& error) {
    // The hits that lowered the ceiling are not reported.
    reset_ceiling();
    add_problem(Event::Type::error, {tree_.offset(error.node), error.what()});
    if (is_record) events_.add_reject(units_.unit().begin, units_.unit().end);
  }
}

void Worker::summarise_children() {
  ChildList& children = job_->scan.children;
  for (Node root = 0; root < tree_.length(); root = tree_.after(root)) {
    outer_plan_->summarise(runner_, tree_, root, ceiling_, summary_);
    const bool repeats =
        !children.summaries.empty() && children.distinct_summaries[children.summaries.back()] == summary_;
    const std::uint32_t number = repeats ? children.summaries.back() : children.distinct_summaries.id(summary_);
    children.summaries.push_back(number);
    children.locations.push_back({static_cast<std::uint32_t>(units_.unit().begin), root, gap_begin_});
  }
}

// What was summed up so far comes first: it may be all that a limit allows, and then the problem is not reported.
void Worker::add_problem(Event::Type type, const engine::Fault& fault) {
  gatherer_->flush(events_);
  events_.add_problem(type, fault);
}

}  // namespace barq::query
