#include "frontends/search/worker.hpp"

#include <algorithm>

#include "frontends/input/bytes.hpp"
#include "text/ascii.hpp"

namespace barq::front {

using engine::Kind;
using engine::Node;
using query::Hit;

void Worker::prepare(Job& job, Spine& spine, const Setup& setup) {
  spine.place(job, readers_);
  if (!job.opened || !job.opened->frame || setup.visitor) return;
  const engine::Tree& header = job.opened->frame->header;
  runner_.start(header);
  const bool matters_outside = job.scope && job.scope->skeleton->wants_children();
  const query::SkeletonPlan::Context context{!job.scope, setup.details().bindings,
                                             matters_outside ? &*job.scope->plan : nullptr};
  job.opened->plan.emplace(program_.plan, header, runner_, context);
  job.opened->skeleton.emplace(*job.opened->plan, header);
}

void Worker::scan(Job& job, const Setup& setup, engine::Cost ceiling) {
  job_ = &job;
  setup_ = &setup;
  ceiling_ = ceiling;
  watch_ = job.scope && job.scope->skeleton && job.scope->skeleton->wants_children() ? &*job.scope->plan : nullptr;
  results_ = uncounted_ = 0;
  last_child_ = nullptr;
  reset_ceiling();
  if (!answer_from_index()) scan_text();
  flush_count();
  const SearchOptions& options = setup.options;
  // Most pieces' text is of no further use, and its block can go back while it is still in the cache.
  if ((job.depth == 0 || job.can_reread) && !job.opened && job.children.empty() && !setup.selects_records() &&
      !options.report_rejects) {
    job.piece.text = {};
    job.piece.block.reset();
  }
}

bool Worker::answer_from_index() {
  Piece& piece = job_->piece;
  if (!piece.stored || piece.block) return false;
  const SearchOptions& options = setup_->options;
  const bool needs_text =
      watch_ != nullptr || setup_->visitor || options.report_rejects || options.report == Report::remaining_records;
  if (piece.type == Piece::Type::run && !needs_text) {
    const bool counts = options.report == Report::counts && program_.plan.top() == 0;
    const auto count = piece.stored->count(counts ? setup_->most_per_file() : 1);
    if (count && (counts || *count == 0)) {
      job_->tally = piece.stored->tally();
      uncounted_ = *count;
      return true;
    }
  }
  piece.stored->load(piece);
  return false;
}

void Worker::scan_text() {
  const Piece& piece = job_->piece;
  lines_.start(piece.text);
  if (piece.type == Piece::Type::failed) {
    add_problem(Event::Type::fatal_error, {piece.text.size(), piece.message});
  } else if (job_->opening_fault) {
    add_problem(job_->opened->frame ? Event::Type::warning : Event::Type::fatal_error, *job_->opening_fault);
  } else if (piece.type != Piece::Type::open && piece.type != Piece::Type::rest &&
             (!job_->scope || job_->scope->frame)) {
    Reader& reader = readers_.start(piece, job_->scope.get(), *job_->dialect, setup_->options.validate);
    try {
      if (piece.type == Piece::Type::run) scan_run(reader);
      if (piece.type == Piece::Type::close) reader.read_closing();
      if (piece.type == Piece::Type::broken) explain_broken(reader);
    } catch (const Fault& fault) {
      add_problem(Event::Type::fatal_error, fault);
    }
  }
  if (job_->opened && job_->opened->skeleton) match_attributes(job_->opened->frame->header);
  job_->tally.size = piece.text.size();
  job_->tally.extent = lines_.extent_before(piece.text.size());
}

// The cutter knows only that the nesting went wrong. The text may show where and why.
void Worker::explain_broken(Reader& reader) {
  const Piece& piece = job_->piece;
  try {
    while (reader.read(tree_, false, unit_)) {
    }
  } catch (const Fault& fault) {
    if (fault.offset < piece.text.size()) throw;
  }
  throw Fault{piece.text.size(), piece.message};
}

void Worker::scan_run(Reader& reader) {
  const SearchOptions& options = setup_->options;
  const LiteralFilter& filter = program_.filters[format().traits.number];
  filters_ = filter.is_active() && watch_ == nullptr && !setup_->visitor;
  const bool needs_every_unit = options.report == Report::remaining_records || setup_->details().place;
  skips_ = filters_ && !options.validate && !needs_every_unit && !reader.may_add_labels();
  if (filters_) {
    literals_.start(filter, job_->piece.text);
    earliest_end_ = literals_.earliest_end(0);
  }
  unit_ = {};
  bool has_warned = false;
  // A value around the run comes before its matches, and needs all its children.
  while ((watch_ != nullptr || results_ < setup_->most_per_file()) && scan_unit(reader)) {
    if (!has_warned && reader.warning()) add_problem(Event::Type::warning, *reader.warning());
    has_warned = reader.warning().has_value();
  }
}

// `is_wanted` tells whether the unit can hold a match, in which case it is built.
bool Worker::read_unit(Reader& reader, bool& is_wanted) {
  if (skips_) {
    if (earliest_end_ < unit_.end) earliest_end_ = literals_.earliest_end(unit_.end);
    if (earliest_end_ == job_->piece.text.size()) return false;
    reader.skip_towards(earliest_end_);
  }
  // Checking first and building after is a loss if most units pass, so the test is then only sampled.
  const bool builds_at_once = !filters_ || passing_ > 0;
  if (!reader.read(tree_, builds_at_once, unit_)) return false;
  is_wanted = unit_.is_built;
  if (!filters_ || (builds_at_once && ++units_ % 8 != 0)) return true;
  if (earliest_end_ < unit_.end) earliest_end_ = literals_.earliest_end(unit_.begin);
  const bool passes = earliest_end_ < unit_.end;
  passing_ = std::clamp(passing_ + (passes ? 1 : -1), -16, 16);
  if (passes && !unit_.is_built) reader.reread(tree_, unit_);
  is_wanted = unit_.is_built;
  return true;
}

bool Worker::scan_unit(Reader& reader) {
  const bool is_record = job_->depth == 0;
  bool is_wanted = false;
  try {
    if (!read_unit(reader, is_wanted)) return false;
  } catch (Fault& fault) {
    job_->tally.records += is_record ? 1 : 0;
    const bool goes_on = reader.recover(fault, unit_);
    if (is_record) add_text_event(Event::Type::reject, unit_.begin, goes_on ? unit_.end : job_->piece.text.size());
    if (!goes_on) throw;
    add_problem(Event::Type::error, fault);
    return true;
  }
  if (is_wanted) {
    match_unit();
  } else if (!is_record) {
    count_child(unit_.name);
  } else if (setup_->options.report == Report::remaining_records) {
    add_text_event(Event::Type::record, unit_.begin, unit_.end);
  }
  job_->tally.records += is_record ? 1 : 0;
  return true;
}

std::uint64_t Worker::count_child(std::string_view name) {
  if (last_child_ == nullptr || last_child_->first != name)
    last_child_ = &*job_->tally.children.try_emplace(std::string(name)).first;
  return last_child_->second++;
}

void Worker::match_unit() {
  const bool is_record = job_->depth == 0;
  const Report mode = setup_->options.report;
  const std::size_t events_before = job_->events.size();
  const std::uint64_t results_before = results_;
  runner_.start(tree_);
  if (watch_ != nullptr) note_children();
  std::span<const Hit> hits;
  Node root = 0;
  try {
    if (setup_->visitor) {
      visited_.clear();
      setup_->visitor(tree_, format(), visited_);
    }
    hits = setup_->visitor ? visited_ : runner_.find_all(is_record);
    if (is_record && setup_->selects_records()) {
      if (hits.empty() == (mode == Report::remaining_records))
        add_text_event(Event::Type::record, unit_.begin, unit_.end);
      return;
    }
    hits = hits.first(std::min<std::uint64_t>(hits.size(), setup_->most_per_file() - results_));
    if (!reports_each()) uncounted_ += hits.size();
    if (!setup_->selects_records()) results_ += hits.size();
    while (root < tree_.length()) {
      const Node own = std::exchange(root, tree_.after(root));
      const std::uint64_t siblings_before = is_record ? 0 : count_child(format().counted_name(tree_, own));
      if (!reports_each() || hits.empty()) continue;
      paths_.start(format(), tree_, own);
      for (; !hits.empty() && hits[0].node < root; hits = hits.subspan(1)) report(hits[0], own, siblings_before);
    }
  } catch (const engine::WorkLimitExceeded& error) {
    // A part of the unit's matches would pass for all of them.
    job_->events.resize(events_before);
    results_ = results_before;
    reset_ceiling();
    add_problem(Event::Type::error, {tree_.offset(error.node), error.what()});
    if (is_record) add_text_event(Event::Type::reject, unit_.begin, unit_.end);
    for (; !is_record && root < tree_.length(); root = tree_.after(root))
      count_child(format().counted_name(tree_, root));
  }
}

// The attribute values of an element of the spine are in no run. Their paths go on from the element's own.
void Worker::match_attributes(const engine::Tree& header) {
  if (header.kind(0) != Kind::element) return;
  tree_.clear(header.scalars());
  tree_.append_copy(header, 0, header.length());
  runner_.start(tree_);
  paths_.start(format(), tree_, 0);
  for (Node key = 1; tree_.kind(key) == Kind::key; key = tree_.after(key)) {
    for (const Hit& hit : runner_.find_at(key + 1, false))
      reports_each() ? report(hit, engine::kNoNode, 0) : void(++uncounted_);
  }
}

void Worker::report(const Hit& hit, Node root, std::uint64_t siblings_before) {
  const Details details = setup_->details();
  Event event{.rule = hit.rule,
              .number = static_cast<std::uint64_t>(hit.distance),
              .record = job_->tally.records,
              .siblings_before = siblings_before,
              .place = {lines_.line_feeds_before(tree_.offset(hit.node))},
              .begin = job_->text.size()};
  scratch_.clear();
  if (details.place) {
    const bool is_key = root != engine::kNoNode && tree_.kind(root) == Kind::key;
    event.has_counted_step = root != engine::kNoNode && !is_key && (job_->depth > 0 || format().traits.root_has_step);
    if (event.has_counted_step) put_text(job_->text, format().counted_name(tree_, root));
    if (is_key) format().append_key_step(scratch_, tree_.text(root));
    scratch_ += paths_.path_to(hit.node);
  }
  put_text(job_->text, scratch_);
  bodies_.write(job_->text, runner_, format(), tree_, hit, details);
  event.end = job_->text.size();
  job_->events.push_back(event);
}

void Worker::note_children() {
  for (Node root = 0; root < tree_.length(); root = tree_.after(root)) {
    watch_->summarise(runner_, tree_, root, ceiling_, scratch_);
    job_->children.push_back({static_cast<std::uint32_t>(unit_.begin), root});
    job_->child_summaries.push_back(job_->summaries.id(scratch_));
  }
}

void Worker::flush_count() {
  if (uncounted_ > 0) job_->events.push_back({.type = Event::Type::count, .number = std::exchange(uncounted_, 0)});
}

void Worker::add_text_event(Event::Type type, std::size_t begin, std::size_t end) {
  if (type == Event::Type::reject && !setup_->options.report_rejects) return;
  results_ += type == Event::Type::record ? 1 : 0;
  job_->events.push_back({.type = type, .begin = begin, .end = end});
}

void Worker::add_problem(Event::Type type, const Fault& fault) {
  flush_count();
  const Piece& piece = job_->piece;
  const std::size_t offset = std::min(fault.offset, piece.text.size());
  const std::size_t begin = job_->text.size();
  job_->text += fault.cause;
  const std::string_view later_lines = piece.text.substr(std::min(piece.text.find('\n', offset), piece.text.size()));
  const bool is_at_end = piece.type >= Piece::Type::broken || (piece.is_last && job_->depth == 0);
  if (type == Event::Type::fatal_error && !piece.is_line_oriented &&
      !(is_at_end && text::trimmed(later_lines).empty())) {
    job_->text += " (the rest of the file is not searched)";
  }
  job_->events.push_back(
      {.type = type, .place = lines_.extent_before(offset), .begin = begin, .end = job_->text.size()});
}

}  // namespace barq::front
