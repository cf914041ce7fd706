#include "query/run/event_writer.hpp"

#include <algorithm>

#include "engine/io/bytes.hpp"
#include "engine/text/ascii.hpp"

namespace barq::query {

using engine::Kind;
using engine::Node;

void EventWriter::start(Job& job, const SearchContext& context, const Turn* turn) {
  constexpr std::size_t kLargestUsualPiece = std::size_t{512} << 10;
  job_ = &job;
  context_ = &context;
  turn_ = turn;
  const std::size_t usual = context.setup.note_allowance;
  allowance_ = std::max(usual, usual / kLargestUsualPiece * job.piece.text.size());
  lines_.start(job.piece, *job.dialect);
  last_child_ = nullptr;
  is_in_strand_ = false;
}

void EventWriter::finish() {
  job_->scan.counts.size = job_->piece.text.size();
  job_->scan.counts.extent = lines_.extent_before(job_->piece.text.size());
}

void EventWriter::start_unit(const engine::Tree& tree, bool is_record) {
  tree_ = &tree;
  is_record_ = is_record;
  roots_.clear();
  roots_entered_ = 0;
  for (Node root = 0; root < tree.length(); root = tree.after(root)) {
    const bool is_counted = !is_record && job_->piece.type != engine::Piece::Type::open;
    roots_.push_back({root, is_counted ? count_child(job_->piece.format->counted_name(tree, root)) : 0});
  }
}

std::uint64_t EventWriter::count_child(std::string_view counted_name) {
  if (last_child_ == nullptr || last_child_->first != counted_name) {
    last_child_ = &*job_->scan.counts.children.try_emplace(std::string(counted_name)).first;
  }
  return last_child_->second++;
}

// The notes of one piece can be far larger than its text: in a deep value, every level may print all that is below it.
void EventWriter::make_room() {
  const Scan& scan = job_->scan;
  if (scan.text.size() + scan.events.size() * sizeof(Event) <= allowance_) return;
  if (turn_ == nullptr || !turn_->drain()) throw ScanInterrupted();
  assert(scan.events.empty() && scan.text.empty());
}

Event EventWriter::start_note(const engine::NodeLocation& location) {
  Event event{.type = Event::Type::note,
              .record = static_cast<std::uint32_t>(job_->scan.counts.records),
              .place = {lines_.line_breaks_before(location.offset_in(*tree_))},
              .begin = job_->scan.text.size()};
  if (context_->needs().details.place) write_path(location, event);
  return event;
}

void EventWriter::add(const engine::NodeLocation& location, std::string_view note) {
  make_room();
  add_with_text(start_note(location), note);
}

Place EventWriter::locate(const engine::NodeLocation& location) {
  if (turn_ == nullptr) throw ScanInterrupted();
  Event event = start_note(location);
  event.end = job_->scan.text.size();
  const Place place = turn_->place_of_note(event);
  job_->scan.text.resize(event.begin);
  return place;
}

void EventWriter::add(std::string_view note) {
  make_room();
  add_with_text({.type = Event::Type::note_without_place, .begin = job_->scan.text.size()}, note);
}

// The step to a child of a streamed value is left to the sequencer, which knows the siblings in earlier pieces.
void EventWriter::write_path(const engine::NodeLocation& location, Event& event) {
  const Node node = location.node;
  if (node == engine::kNoNode) return engine::put_text(job_->scan.text, location.step);
  const engine::DocumentFormat& format = *job_->piece.format;
  while (roots_entered_ < roots_.size() && roots_[roots_entered_].node <= node) {
    paths_.start(format, *tree_, roots_[roots_entered_].node);
    ++roots_entered_;
  }
  const Root& root = roots_[roots_entered_ - 1];
  assert(root.node <= node && node < tree_->after(root.node));
  path_.clear();
  if (tree_->kind(root.node) == Kind::key) {
    format.append_key_step(path_, written_name(*tree_, root.node));
  } else if (!is_record_ || format.traits.root_has_step) {
    event.has_counted_step = true;
    event.siblings_before = static_cast<std::uint32_t>(root.siblings_before);
    engine::put_text(job_->scan.text, format.counted_name(*tree_, root.node));
  }
  path_.append(paths_.path_to(node)).append(location.step);
  engine::put_text(job_->scan.text, path_);
}

void EventWriter::add_with_text(Event event, std::string_view text) {
  job_->scan.text += text;
  event.end = job_->scan.text.size();
  job_->scan.events.push_back(event);
}

void EventWriter::add_strand(std::uint32_t number) {
  job_->scan.events.push_back(
      {.type = Event::Type::strand, .siblings_before = static_cast<std::uint32_t>(siblings_before()), .begin = number});
  is_in_strand_ = number != 0;
}

void EventWriter::add_record(const engine::Unit& unit) {
  job_->scan.events.push_back({.type = Event::Type::record, .begin = unit.begin, .end = unit.end});
}

void EventWriter::add_reject(std::size_t begin, std::size_t end) {
  if (!context_->setup.options.report_rejects && !context_->needs().wants_source()) return;
  job_->scan.events.push_back({.type = Event::Type::reject, .begin = begin, .end = end});
}

void EventWriter::add_problem(Event::Type type, const engine::Fault& fault) {
  const std::size_t offset = std::min(fault.offset, job_->piece.text.size());
  const bool loses_more = type == Event::Type::fatal_error && leaves_text_unsearched(offset);
  add_with_text({.type = type, .place = lines_.extent_before(offset), .begin = job_->scan.text.size()},
                loses_more ? fault.cause + " (the rest of the file is not searched)" : fault.cause);
}

bool EventWriter::leaves_text_unsearched(std::size_t fault_offset) const {
  const engine::Piece& piece = job_->piece;
  if (piece.is_line_oriented) return false;
  const bool ends_file = piece.type >= engine::Piece::Type::broken || (piece.is_last && job_->depth == 0);
  const std::string_view later_lines =
      piece.text.substr(std::min(piece.text.find('\n', fault_offset), piece.text.size()));
  return !ends_file || !text::trimmed(later_lines).empty();
}

}  // namespace barq::query
