#include "frontends/search/sequencer.hpp"

#include <algorithm>

#include "frontends/input/bytes.hpp"
#include "frontends/input/encoding.hpp"

namespace barq::front {

using engine::Tree;

namespace {

// Passes on decoded text as the bytes that the source had.
template <class Use>
void with_source_bytes(std::string_view text, const Piece& piece, const Use& use) {
  piece.encoding.empty() ? use(text) : use(from_utf8(text, piece.encoding));
}

bool ends_record(const Job& job) {
  return job.piece.type == Piece::Type::broken || (job.piece.type == Piece::Type::close && job.depth == 1);
}

}  // namespace

Sequencer::Sequencer(const Program& program, const Setup& setup, Results& results, Worker& worker)
    : program_(program), setup_(setup), results_(results), worker_(worker), details_(setup.details()) {
  const auto has_variables = [](const query::Route& route) { return !route.rule->variables.empty(); };
  details_.bindings = details_.bindings && std::ranges::any_of(program.plan.routes(), has_variables);
}

void Sequencer::start_file(const std::string& name, const PieceSource* source) {
  results_.start_file(name);
  held_text_.start(source);
  state_ = State::reading;
  tally_ = {};
  has_warned_ = false;
}

void Sequencer::end_file() {
  held_matches_.clear();
  drop_spine();
  results_.end_file(tally_);
}

void Sequencer::consume(Job& job) {
  const auto give_up = [&](const std::string& cause) {
    state_ = State::done;
    open_.clear();
    held_matches_.clear();
    results_.add_error(cause, tally_.extent.line_feeds + 1, tally_.extent.last_line_size + 1);
  };
  try {
    state_ == State::reading ? read(job) : pass_over(job);
  } catch (const ReadError& error) {
    give_up(error.what());
  } catch (const Fault&) {
    give_up("the file changed while it was read");
  } catch (const std::bad_alloc&) {
    give_up("out of memory");
  }
  tally_.extent = tally_.extent + job.tally.extent;
  results_.add_bytes(job.tally.size);
}

void Sequencer::pass_over(const Job& job) {
  const Piece& piece = job.piece;
  reject(piece.text, piece);
  if (piece.type == Piece::Type::failed) report_problem(job, job.events.back());
  if (state_ == State::in_bad_record && ends_record(job)) state_ = State::reading;
}

bool Sequencer::is_waiting() {
  const auto may_match = [](const OpenValue& value) {
    return value.scope->skeleton && value.scope->skeleton->may_match();
  };
  first_candidate_ = std::min(first_candidate_, open_.size());
  while (first_candidate_ < open_.size() && !may_match(open_[first_candidate_])) ++first_candidate_;
  return first_candidate_ < open_.size();
}

void Sequencer::read(Job& job) {
  const Piece& piece = job.piece;
  if (piece.type == Piece::Type::rest) return reject(piece.text, piece);
  if (job.depth == 0 && (piece.type == Piece::Type::open || piece.type == Piece::Type::broken)) ++tally_.records;
  if (job.opened && job.opened->frame) open(job);
  const bool keeps_record = setup_.selects_records() || setup_.options.report_rejects;
  const bool may_rebuild = details_.node || details_.edits || details_.bindings;
  if (!open_.empty() && (keeps_record || (may_rebuild && is_waiting()))) {
    held_text_.add(piece);
  } else {
    held_text_.clear();
  }
  const bool is_sound = report_events(job);
  tally_.records += job.tally.records;
  if (!is_sound) return fail_record(job);
  if (!results_.wants_more_of_file()) return;
  if (piece.type == Piece::Type::run && !open_.empty()) {
    for (const auto& [name, count] : job.tally.children) open_.back().children[name] += count;
    feed_watch(job);
  }
  if (piece.type == Piece::Type::close) close(job);
  if (!is_waiting()) held_matches_.release(results_);
}

// Returns false after a fault that ends the record.
bool Sequencer::report_events(const Job& job) {
  for (const Event& event : job.events) {
    if (!results_.wants_more_of_file()) break;
    switch (event.type) {
      case Event::Type::match: report_match(job, event); break;
      case Event::Type::count:
        record_has_match_ = true;
        if (!setup_.selects_records()) results_.add_count(event.number);
        break;
      case Event::Type::record:
        with_source_bytes(job.piece.text.substr(event.begin, event.end - event.begin), job.piece,
                          [&](std::string_view bytes) { results_.add_record(bytes); });
        break;
      case Event::Type::reject: reject(job.piece.text.substr(event.begin, event.end - event.begin), job.piece); break;
      default:
        // What was found before a fault stands, though the values around it can no longer match.
        if (event.type == Event::Type::fatal_error) held_matches_.release(results_);
        if (results_.wants_more_of_file()) report_problem(job, event);
        if (event.type == Event::Type::fatal_error) return false;
    }
  }
  return true;
}

void Sequencer::report_match(const Job& job, const Event& event) {
  ByteReader in(std::string_view(job.text).substr(event.begin, event.end - event.begin));
  scratch_.clear();
  if (details_.place) scratch_ = path_;
  if (event.has_counted_step) {
    const std::string name(in.text());
    job.piece.format->append_counted_step(scratch_, name,
                                          event.siblings_before + (open_.empty() ? 0 : open_.back().children[name]));
  }
  scratch_ += in.text();
  const Found found{tally_.records + (open_.empty() ? event.record + 1 : 0),
                    tally_.extent.line_feeds + event.place.line_feeds + 1,
                    event.number,
                    event.rule,
                    scratch_,
                    in.rest()};
  program_.plan.top() == 0 && is_waiting() ? held_matches_.add(found) : results_.add_match(found, next_order_++);
}

void Sequencer::report_problem(const Job& job, const Event& event) {
  const std::string cause = job.text.substr(event.begin, event.end - event.begin);
  const Extent place = tally_.extent + event.place;
  if (event.type == Event::Type::warning) {
    if (std::exchange(has_warned_, true)) return;
    return results_.add_warning(InputError(cause, {results_.file(), place.line_feeds + 1, place.last_line_size + 1}));
  }
  record_is_unsure_ = true;
  const bool has_place = job.piece.type != Piece::Type::failed || place.line_feeds + place.last_line_size > 0;
  results_.add_error(cause, has_place ? place.line_feeds + 1 : 0, has_place ? place.last_line_size + 1 : 0);
}

void Sequencer::reject(std::string_view text, const Piece& piece) {
  if (!setup_.options.report_rejects || text.empty()) return;
  with_source_bytes(text, piece, [&](std::string_view bytes) { results_.add_reject(bytes); });
}

void Sequencer::fail_record(const Job& job) {
  const Piece& piece = job.piece;
  if (setup_.options.report_rejects && !open_.empty()) {
    held_text_.recall(open_[0].opening.offset, piece.offset, recalled_);
    reject(recalled_.text, piece);
  }
  if (job.depth > 0 || piece.type != Piece::Type::run) reject(piece.text, piece);
  drop_spine();
  const bool can_go_on = piece.is_line_oriented && piece.type != Piece::Type::failed;
  state_ = can_go_on                       ? (ends_record(job) ? State::reading : State::in_bad_record)
           : setup_.options.report_rejects ? State::in_bad_file
                                           : State::done;
}

void Sequencer::drop_spine() {
  open_.clear();
  path_.clear();
  held_text_.clear();
  recalled_ = {};
}

void Sequencer::feed_watch(const Job& job) {
  if (job.children.empty()) return;
  Reader& reader = worker_.readers().start(job.piece, job.scope.get(), *job.dialect);
  Unit unit{~std::size_t{0}, 0, false, {}};
  const auto copy_child = [&](std::size_t place, query::Fragment& into) {
    const ChildNote& child = job.children[place];
    if (unit.begin != child.unit_begin) {
      unit.begin = child.unit_begin;
      reader.reread(worker_.tree(), unit);
    }
    into.tree.append_copy(worker_.tree(), child.root, worker_.tree().after(child.root));
  };
  job.scope->skeleton->add_children(job.child_summaries, job.summaries, results_.ceiling(), copy_child);
}

void Sequencer::open(const Job& job) {
  const Frame& frame = *job.opened->frame;
  LineCursor lines;
  lines.start(job.piece.text);
  OpenValue value{job.opened,
                  job.piece,
                  tally_.extent.line_feeds + lines.line_feeds_before(frame.header.offset(frame.value)) + 1,
                  next_order_++,
                  held_matches_.position(),
                  path_.size()};
  value.opening.text = {};
  value.opening.block.reset();
  if (open_.empty()) record_has_match_ = record_is_unsure_ = record_binds_spine_ = false;
  SiblingCounts no_siblings;
  if (!open_.empty() || job.piece.format->traits.root_has_step)
    append_step(path_, *job.piece.format, frame.header, 0, open_.empty() ? no_siblings : open_.back().children);
  first_candidate_ = std::min(first_candidate_, open_.size());
  open_.push_back(std::move(value));
}

void Sequencer::close(const Job& job) {
  if (job.scope->skeleton) {
    const query::Fragment& fragment = job.scope->skeleton->finish(results_.ceiling(), 0);
    const Tree& skeleton = fragment.tree;
    record_binds_spine_ = !fragment.stand_ins.empty();
    Scope* outer = open_.size() > 1 ? open_[open_.size() - 2].scope.get() : nullptr;
    if (outer != nullptr && outer->skeleton->wants_children()) {
      worker_.runner().start(skeleton);
      outer->plan->summarise(worker_.runner(), skeleton, 0, results_.ceiling(), scratch_);
      engine::Interner summaries;
      const std::uint32_t summary = summaries.id(scratch_);
      outer->skeleton->add_children({&summary, 1}, summaries, results_.ceiling(),
                                    [&](std::size_t /*place*/, query::Fragment& into) { into.append(fragment); });
    }
    try {
      if (job.scope->skeleton->may_match()) match_open_value(job, skeleton);
    } catch (const engine::WorkLimitExceeded& error) {
      record_is_unsure_ = true;
      results_.add_error(error.what(), open_.back().line, 1);
    }
  }
  if (open_.size() == 1) finish_record(job);
  path_.resize(open_.back().outer_path_size);
  open_.pop_back();
  recalled_ = {};
}

const Tree& Sequencer::rebuild_open_value(const Job& job) {
  recalled_ = open_.back().opening;
  recalled_.type = Piece::Type::run;
  recalled_.is_last = true;
  held_text_.recall(recalled_.offset, job.piece.offset + job.tally.size, recalled_);
  const Scope* outer = open_.size() > 1 ? open_[open_.size() - 2].scope.get() : nullptr;
  Unit unit;
  if (!worker_.readers().start(recalled_, outer, *job.dialect).read(worker_.tree(), true, unit)) throw Fault{0, {}};
  return worker_.tree();
}

void Sequencer::match_open_value(const Job& job, const Tree& skeleton) {
  const OpenValue& value = open_.back();
  query::Runner& runner = worker_.runner();
  runner.start(skeleton);
  runner.set_ceiling(results_.ceiling());
  const std::vector<query::Hit> hits = runner.find_at(job.scope->skeleton->value(), open_.size() == 1);
  if (hits.empty()) return;
  record_has_match_ = true;
  if (setup_.selects_records()) return;
  if (setup_.options.report == Report::counts && program_.plan.top() == 0) return results_.add_count(hits.size());

  // A skeleton gives the right bindings only if they are all within its units.
  const bool prints_spine = details_.node || details_.edits || (details_.bindings && record_binds_spine_);
  const Tree& tree = prints_spine ? rebuild_open_value(job) : skeleton;
  runner.start(tree);
  for (const query::Hit& hit : hits) {
    scratch_.clear();
    worker_.bodies().write(scratch_, runner, *job.piece.format, tree, hit, details_);
    const std::string_view path = details_.place ? path_ : std::string_view();
    const Found found{tally_.records, value.line, static_cast<std::uint64_t>(hit.distance), hit.rule, path, scratch_};
    program_.plan.top() > 0 ? results_.add_match(found, value.order)
                            : held_matches_.insert(value.held_position, value.order, found);
  }
}

void Sequencer::finish_record(const Job& job) {
  if (!setup_.selects_records()) return;
  const bool is_reject = record_is_unsure_ && !record_has_match_;
  if (is_reject ? !setup_.options.report_rejects
                : record_has_match_ != (setup_.options.report == Report::matching_records))
    return;
  held_text_.recall(open_[0].opening.offset, job.piece.offset + job.tally.size, recalled_);
  if (is_reject) return reject(recalled_.text, job.piece);
  with_source_bytes(recalled_.text, job.piece, [&](std::string_view bytes) { results_.add_record(bytes); });
}

}  // namespace barq::front
