#include "query/run/sequencer.hpp"

#include "engine/io/bytes.hpp"
#include "engine/io/transcoding.hpp"

namespace barq::query {
namespace {

bool ends_record(const Job& job) {
  return job.piece.type == engine::Piece::Type::broken ||
         (job.piece.type == engine::Piece::Type::close && job.depth == 1);
}

std::string_view text_of(const Event& event, std::string_view all) {
  return all.substr(event.begin, event.end - event.begin);
}

TextRange range_of(const engine::Piece& piece) { return {piece.offset, piece.offset + piece.text.size()}; }
TextRange range_of(const Event& event, const engine::Piece& piece) {
  return {piece.offset + event.begin, piece.offset + event.end};
}

}  // namespace

class Sequencer::StreamedValueNotes final : public ClosingNotes {
 public:
  explicit StreamedValueNotes(Sequencer& sequencer) : sequencer_(sequencer) {}

  void expect(const Placement& placement) override { sequencer_.expect_notes(placement); }
  void confirm() override { sequencer_.count_hit(); }

  void add(const engine::NodeLocation& location, std::string_view note) override {
    sequencer_.file_note(locate(location), note);
  }
  void add(std::string_view note) override { sequencer_.file_note({}, note); }
  std::string_view file() const override { return sequencer_.results_.file(); }

  Place locate(const engine::NodeLocation& location) override {
    Place place = sequencer_.open_.place_of(location);
    if (sequencer_.context_.needs().details.place) {
      place.record = sequencer_.records_;
    } else {
      place.path = {};
    }
    return place;
  }

 private:
  Sequencer& sequencer_;
};

void Sequencer::start_file(const std::string& name, const engine::PieceSource* source,
                           const std::optional<engine::FileStamp>& stamp) {
  results_.start_file(name);
  open_.start_file(source);
  if (edits()) {
    window_.start(source);
    context_.collector.start_file(window_, stamp, results_);
  }
  state_ = State::reading;
  place_ = {};
  records_ = 0;
  has_warned_ = false;
}

void Sequencer::end_file() {
  held_notes_.clear();
  open_.clear();
  context_.collector.end_file({results_.file(), results_.found_in_file(), records_, place_.line_breaks}, results_);
}

void Sequencer::consume(Job& job) {
  assert(wants_more_of_file());
  const auto give_up = [&](const std::string& cause) {
    state_ = State::done;
    open_.clear();
    held_notes_.clear();
    report_error(cause, place_);
  };
  try {
    if (edits()) {
      window_.add(job.piece);
      context_.collector.add_piece(job.piece);
    }
    if (state_ == State::reading) {
      read(job);
    } else {
      pass_over(job);
    }
    if (job.piece.source_bytes && !edits()) pass_source_bytes(job.piece);
  } catch (const engine::ReadError& error) {
    give_up(error.what());
  } catch (const engine::Fault& fault) {
    give_up(fault.cause);
  } catch (const std::bad_alloc&) {
    give_up("out of memory");
  }
  place_ = place_ + job.scan.counts.extent;
  results_.add_bytes(job.scan.counts.size);
}

void Sequencer::read(Job& job) {
  const engine::Piece& piece = job.piece;
  if (piece.type <= engine::Piece::Type::open) results_.meet(*piece.format);
  if (piece.type == engine::Piece::Type::rest) return reject(piece, range_of(piece));
  // A worker counts only the records that are whole in its piece.
  if (job.depth == 0 && piece.type == engine::Piece::Type::open) ++records_;
  if (job.opened && job.opened->opening) open(job);
  open_.hold_text(piece);
  placement_.emplace();
  if (job.is_postponed) scan_in_turn(job);
  const bool is_sound = report_events(job);
  if (context_.is_observed()) context_.observer->see(job, place_.line_breaks, results_);
  records_ += job.scan.counts.records + (job.depth == 0 && piece.type == engine::Piece::Type::broken ? 1 : 0);
  record_has_hit_ = record_has_hit_ || job.scan.has_hit;
  if (!is_sound) return fail_record(job);
  if (!results_.wants_more_of_file()) return;
  if (piece.type == engine::Piece::Type::run && !open_.is_empty()) open_.add_children(job);
  if (piece.type == engine::Piece::Type::close) close(job);
  if (must_hold_notes()) return;
  release_notes();
  if (edits()) context_.collector.settle(open_.is_empty() ? range_of(piece).end : open_.settled_until());
}

void Sequencer::scan_in_turn(Job& job) {
  const auto drain = [&] {
    report_events(job);
    job.scan.events.clear();
    job.scan.text.clear();
    return results_.wants_more_of_file();
  };
  const auto place_of_note = [&](const Event& event) {
    engine::ByteReader in(text_of(event, job.scan.text));
    return take_place(job, event, in);
  };
  worker_.scan_in_turn(job, context_, {drain, place_of_note});
}

void Sequencer::pass_over(Job& job) {
  if (job.is_postponed) worker_.measure(job, context_);
  reject(job.piece, range_of(job.piece));
  if (job.piece.type == engine::Piece::Type::failed) report_problem(job, job.scan.events.back());
  if (state_ == State::in_bad_record && ends_record(job)) state_ = State::reading;
}

void Sequencer::pass_source_bytes(const engine::Piece& piece) {
  if (open_.is_empty()) {
    piece.source_bytes->drop_before(range_of(piece).end);
  } else {
    piece.source_bytes->set_aside_before(range_of(piece).end);
  }
}

void Sequencer::open(const Job& job) {
  if (open_.is_empty()) {
    record_has_hit_ = false;
    record_has_error_ = false;
  }
  open_.open(job, {place_, next_order_, held_notes_.position()});
  ++next_order_;
}

void Sequencer::close(const Job& job) {
  try {
    StreamedValueNotes notes(*this);
    open_.match_innermost(job, notes);
  } catch (const Problem& problem) {
    if (problem.ends_record) release_notes_before_fault();
    report_error(problem.cause, problem.place);
    if (problem.ends_record) return fail_record(job);
  }
  if (open_.depth() == 1) {
    release_notes();
    finish_streamed_record(job);
  }
  open_.close_innermost();
}

void Sequencer::finish_streamed_record(const Job& job) {
  const Needs& needs = context_.needs();
  if (!needs.wants_records()) return;
  const TextRange record{open_.record_start(), range_of(job.piece).end};
  if (record_has_error_ && !record_has_hit_) {
    reject(job.piece, record);
  } else if (needs.wants_record(record_has_hit_)) {
    report_record(job.piece, record);
  }
}

void Sequencer::fail_record(const Job& job) {
  const engine::Piece& piece = job.piece;
  if (!open_.is_empty()) reject(piece, {open_.record_start(), piece.offset});
  // In a run of records, the worker has noted which of them are bad.
  if (job.depth > 0 || piece.type != engine::Piece::Type::run) reject(piece, range_of(piece));
  open_.clear();
  if (piece.is_line_oriented && piece.type != engine::Piece::Type::failed) {
    state_ = ends_record(job) ? State::reading : State::in_bad_record;
  } else {
    state_ = context_.setup.options.report_rejects ? State::in_bad_file : State::done;
  }
}

// Returns false after a fault that ends the record.
bool Sequencer::report_events(const Job& job) {
  for (const Event& event : job.scan.events) {
    if (!results_.wants_more_of_file()) break;
    switch (event.type) {
      case Event::Type::note: report_note(job, event); break;
      case Event::Type::note_without_place: file_note({}, text_of(event, job.scan.text)); break;
      case Event::Type::strand: enter_strand(event); break;
      case Event::Type::record: report_record(job.piece, range_of(event, job.piece)); break;
      case Event::Type::reject: reject(job.piece, range_of(event, job.piece)); break;
      case Event::Type::warning:
      case Event::Type::error: report_problem(job, event); break;
      case Event::Type::fatal_error:
        release_notes_before_fault();
        if (results_.wants_more_of_file()) report_problem(job, event);
        return false;
    }
  }
  return true;
}

void Sequencer::report_note(const Job& job, const Event& event) {
  engine::ByteReader in(text_of(event, job.scan.text));
  const Place place = take_place(job, event, in);
  ++next_order_;
  file_note(place, in.rest());
}

// Reads the event's text up to where its note starts.
Place Sequencer::take_place(const Job& job, const Event& event, engine::ByteReader& in) {
  Place place{.line = place_.line_breaks + event.place.line_breaks + 1, .order = next_order_, .path = {}};
  if (context_.needs().details.place) {
    path_ = open_.path();
    if (event.has_counted_step) {
      const std::string_view name = in.text();
      const std::uint64_t in_earlier_pieces = open_.is_empty() ? 0 : open_.children_named(name);
      job.piece.format->append_counted_step(path_, name, in_earlier_pieces + event.siblings_before);
    }
    path_ += in.text();
    place.path = path_;
    place.record = open_.is_empty() ? records_ + event.record + 1 : records_;
  }
  return place;
}

void Sequencer::enter_strand(const Event& event) {
  placement_.emplace();
  if (event.begin == 0) return;
  const Strand& strand = open_.strands()->strand(static_cast<std::uint32_t>(event.begin));
  if (open_.strands()->takes(strand, event.siblings_before)) {
    expect_notes(open_.placement_of(strand));
    count_hit();
  } else {
    placement_.reset();
  }
}

void Sequencer::expect_notes(const Placement& placement) {
  placement_ = placement;
  if (!context_.keeps_document_order()) placement_->anchor.reset();
  if (is_shut(placement.gate.get())) {
    placement_.reset();
  } else if (is_open(placement.gate.get())) {
    placement_->gate.reset();
  }
}

// A hit with the present placement has been found.
void Sequencer::count_hit() {
  if (!placement_) return;
  if (placement_->gate) {
    held_notes_.add_gate(placement_->gate);
  } else {
    record_has_hit_ = true;
  }
}

void Sequencer::file_note(const Place& place, std::string_view note) {
  if (!placement_) return;
  if (placement_->gate || placement_->anchor || (context_.keeps_document_order() && must_hold_notes())) {
    held_notes_.add(*placement_, place, note);
  } else {
    merge(place, note);
  }
}

bool Sequencer::must_hold_notes() {
  if (open_.is_empty()) return false;
  // The rejects are to have all of a record that turns out to be bad.
  if (edits() && context_.setup.options.report_rejects) return true;
  return open_.awaits_filter() || (context_.keeps_document_order() && (open_.may_match() || open_.has_anchor()));
}

void Sequencer::release_notes() {
  record_has_hit_ = record_has_hit_ || held_notes_.has_open_gate();
  held_notes_.release([&](const Place& place, std::string_view note) { return merge(place, note); });
  open_.forget_large_values();
}

// Returns whether more is wanted.
bool Sequencer::merge(const Place& place, std::string_view note) {
  if (!results_.wants_more_of_file()) return false;
  if (place.large_value == 0) {
    context_.collector.merge(place, note, results_);
  } else {
    LargeValueText text = open_.text_in_parts(place.large_value);
    Place with_text = place;
    with_text.parts = &text;
    context_.collector.merge(with_text, note, results_);
  }
  return results_.wants_more_of_file();
}

// What was found before a fault stands. But the open values around it might have matched, and would have come first,
// so under a limit one result is reserved for each, and notes beyond the rest are dropped. The limit is then not
// reached, and the fault is reported.
void Sequencer::release_notes_before_fault() {
  if (edits()) return held_notes_.clear();
  const std::size_t undecided = open_.count_possible_matches();
  held_notes_.release([&](const Place& place, std::string_view note) {
    return results_.room_in_file() > undecided && merge(place, note);
  });
}

void Sequencer::report_problem(const Job& job, const Event& event) {
  const std::string cause(text_of(event, job.scan.text));
  const Extent place = place_ + event.place;
  if (event.type == Event::Type::warning) {
    if (has_warned_) return;
    has_warned_ = true;
    results_.report_warning(InputError(cause, {results_.file(), place.line_breaks + 1, place.last_line_size + 1}));
  } else if (job.piece.type == engine::Piece::Type::failed && place.line_breaks + place.last_line_size == 0) {
    // A file that could not be read at all has no line to point at.
    results_.report_error(cause, 0, 0);
  } else {
    report_error(cause, place);
  }
}

void Sequencer::report_error(const std::string& cause, const Extent& place) {
  record_has_error_ = true;
  results_.report_error(cause, place.line_breaks + 1, place.last_line_size + 1);
}

void Sequencer::report_record(const engine::Piece& piece, TextRange range) {
  context_.collector.merge_record(source_bytes(piece, range), results_);
}

void Sequencer::reject(const engine::Piece& piece, TextRange range) {
  if (range.is_empty()) return;
  if (edits()) return context_.collector.reject(range);
  if (context_.setup.options.report_rejects) results_.report_reject(source_bytes(piece, range));
}

// The range lies in the piece, or starts with the streamed record. The result is valid until the next call.
std::string_view Sequencer::source_bytes(const engine::Piece& piece, TextRange range) {
  if (piece.source_bytes) {
    bytes_ = piece.source_bytes->take(range.begin, range.end);
    return bytes_;
  }
  const std::string_view text = range.begin < piece.offset
                                    ? open_.recall_record(range.end)
                                    : piece.text.substr(range.begin - piece.offset, range.end - range.begin);
  if (piece.encoding.empty()) return text;
  bytes_ = engine::from_utf8(text, piece.encoding);
  return bytes_;
}

}  // namespace barq::query
