#include "query/run/open_values.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"
#include "engine/text/ascii.hpp"

namespace barq::query {

using engine::Node;
using engine::Tree;

namespace {

bool is_possible_match(const StreamedValue& value) { return value.skeleton && value.skeleton->may_match(); }

}  // namespace

void OpenValues::clear() {
  open_.clear();
  path_.clear();
  held_text_.clear();
  held_pieces_.clear();
  large_values_.clear();
  bindable_.clear();
  recalled_ = {};
}

// A value that is ruled out stays so, so the search goes on from where it last stopped.
bool OpenValues::may_match() {
  first_possible_match_ = std::min(first_possible_match_, open_.size());
  while (first_possible_match_ < open_.size() && !is_possible_match(*open_[first_possible_match_].value))
    ++first_possible_match_;
  return first_possible_match_ < open_.size();
}

std::size_t OpenValues::count_possible_matches() const {
  return static_cast<std::size_t>(
      std::ranges::count_if(open_, [](const OpenValue& open) { return is_possible_match(*open.value); }));
}

Placement OpenValues::placement_of(const Strand& strand) const {
  return {strand.gate, strand.anchor ? std::optional(anchor_at(*strand.anchor)) : std::nullopt};
}

std::uint64_t OpenValues::children_named(std::string_view counted_name) const {
  const auto found = open_.back().children.find(std::string(counted_name));
  return found == open_.back().children.end() ? 0 : found->second;
}

void OpenValues::open(const Job& job, const Start& start) {
  assert(job.depth == open_.size());
  const engine::Opening& opening = *job.opened->opening;
  const engine::DocumentFormat& format = *job.piece.format;
  OpenValue open{job.opened,
                 start,
                 {job.piece, start.piece_place, job.outer ? job.outer->opening : nullptr, job.dialect},
                 path_.size()};
  LineCursor lines;
  lines.start(job.piece, *job.dialect);
  open.start.line = start.piece_place.line_breaks + lines.line_breaks_before(opening.header.offset(opening.value)) + 1;
  open.origin = {0, job.piece.offset, first_gap_of(job.piece)};
  open.settled_until = job.piece.offset + job.piece.text.size();
  open.source.opening_piece.text = {};
  open.source.opening_piece.block.reset();
  if (!open_.empty()) {
    if (job.opened->strands) job.opened->strands->open(*strands());
    append_step(path_, format, opening.header, 0, open_.back().children);
  } else if (format.traits.root_has_step) {
    format.append_counted_step(path_, format.counted_name(opening.header, 0), 0);
  }
  first_possible_match_ = std::min(first_possible_match_, open_.size());
  open_.push_back(std::move(open));
}

void OpenValues::hold_text(const engine::Piece& piece) {
  const Needs& needs = context_.needs();
  if (needs.wants_source()) return;
  const bool passes_on = needs.wants_records() || context_.setup.options.report_rejects;
  const bool may_pass_on = passes_on && !piece.source_bytes;
  const bool follows_paths = needs.fills_templates() && !context_.program.templates_read.paths.empty();
  const bool may_read_again = needs.details.node || needs.details.edits || context_.binds_variables() ||
                              follows_paths || !worker_.stage().results_are_hits;
  if (!open_.empty() && (may_pass_on || !large_values_.empty() || (may_read_again && may_match()))) {
    held_text_.add(piece);
    if (needs.details.in_parts) held_pieces_.push_back({piece.offset, piece.type, piece.follows, piece.is_last});
  } else {
    held_text_.clear();
    held_pieces_.clear();
  }
}

// Gives no pieces if the value's opening is not held.
std::span<PieceOutline> OpenValues::pieces_from(const ValueSource& source) {
  const std::uint64_t offset = source.opening_piece.offset;
  // Only empty runs can have the opening's offset too, and they come before it.
  const auto after = std::ranges::upper_bound(held_pieces_, offset, {}, &PieceOutline::offset);
  if (after == held_pieces_.begin()) return {};
  return {after - 1, held_pieces_.end()};
}

LargeValueText OpenValues::text_in_parts(std::uint64_t large_value) {
  const ValueSource& source = large_values_[large_value - 1];
  return {source, pieces_from(source), held_text_, context_.needs().layout()};
}

void OpenValues::add_children(Job& job) {
  assert(job.outer == open_.back().value);
  for (const auto& [name, count] : job.scan.counts.children) open_.back().children[name] += count;
  if (strands() != nullptr) strands()->add_children(job.scan.counts.children[{}], job.scan.sightings);
  if (job.scan.last_child) {
    open_.back().origin.last_child = job.scan.last_child;
    open_.back().settled_until = job.scan.last_child->gap_begin;
  }
  const ChildList& children = job.scan.children;
  if (children.locations.empty()) return;
  // The worker's trees are gone, so the few children that are kept are read a second time.
  engine::Reader& reader = worker_.readers().start(job.piece, job.outer.get(), *job.dialect);
  Tree& tree = worker_.tree();
  engine::Unit unit{~std::size_t{0}, 0, false, {}};
  const auto copy_child = [&](std::size_t place, Fragment& into) {
    const auto [unit_begin, root, gap_begin] = children.locations[place];
    if (unit.begin != unit_begin) {
      unit.begin = unit_begin;
      reader.reread(tree, unit);
    }
    // A unit has further roots only by way of an entity.
    if (context_.needs().wants_source())
      into.origins.push_back(
          {into.tree.length(), job.piece.offset, root == 0 ? gap_begin : job.piece.offset + tree.offset(root)});
    into.tree.append_copy(tree, root, tree.after(root));
  };
  job.outer->skeleton->add_children(children.summaries, children.distinct_summaries, context_.collector.ceiling(),
                                    copy_child);
}

void OpenValues::match_innermost(const Job& job, ClosingNotes& notes) {
  OpenValue& open = open_.back();
  assert(job.outer == open.value);
  if (context_.needs().wants_source()) note_end(job.piece);
  if (!open.value->skeleton) return;
  Skeleton& skeleton = *open.value->skeleton;
  open.source.end = job.piece.offset + job.scan.counts.size;
  if (const auto pieces = pieces_from(open.source); !pieces.empty())
    pieces[0].has_text = open.children.contains(engine::kTextStep);
  const Fragment& fragment = skeleton.finish(context_.collector.ceiling(), bindable_.size());
  if (open.value->plan->may_be_bound()) bindable_.push_back(open.source);
  if (open_.size() > 1) pass_to_outer(*open_[open_.size() - 2].value, fragment);
  Runner& runner = worker_.runner();
  try {
    if (strands() != nullptr) strands()->close(runner.paths());
    if (!skeleton.may_match()) return;
    const auto selected = strands() != nullptr ? strands()->candidates_at(skeleton.value()) : std::vector<Candidate>();
    runner.start(fragment.tree);
    runner.set_ceiling(context_.collector.ceiling());
    const std::vector<Hit> hits = runner.find_at(skeleton.value(), open_.size() == 1, selected);
    if (!hits.empty()) gather(hits, fragment, job, notes);
  } catch (const engine::WorkLimitExceeded& error) {
    throw Problem{{open.start.line - 1, 0}, error.what(), false};
  }
}

void OpenValues::note_end(const engine::Piece& closing) {
  OpenValue& open = open_.back();
  open.origin.end = closing.offset + text::trimmed(closing.text).size();
  if (open_.size() == 1) return;
  const Tree& header = open.value->opening->header;
  OpenValue& outer = open_[open_.size() - 2];
  outer.origin.last_child = {header.kind(0), open.origin.gap_begin, open.origin.base + header.offset(0),
                             open.origin.end};
  outer.settled_until = open.origin.gap_begin;
}

void OpenValues::gather(std::span<const Hit> hits, const Fragment& skeleton, const Job& job, ClosingNotes& notes) {
  const OpenValue& open = open_.back();
  const Tree& tree = tree_to_report(skeleton);
  worker_.runner().start(tree);
  const std::unique_ptr<Gatherer> gatherer = context_.collector.make_gatherer();
  std::vector<TextOrigin> origins{{0, open.origin.base, open.origin.gap_begin}};
  if (&tree == &skeleton.tree) {
    origins[0] = open.origin;
    origins.insert(origins.end(), skeleton.origins.begin(), skeleton.origins.end());
  }
  const SourceTree source{tree, window_, origins, job.piece, open.source.outer.get(), *job.dialect, open.origin.base};
  if (context_.needs().wants_source()) gatherer->see_source(source);
  while (!hits.empty()) {
    const std::span same = first_of_one_strand(hits);
    Placement placement = same[0].strand == 0 ? Placement() : placement_of(strands()->ends()[same[0].strand - 1]);
    placement.anchor = placement.anchor.value_or(anchor_at(open_.size() - 1));
    notes.expect(placement);
    if (worker_.stage().gather(same, *job.piece.format, context_, *gatherer, notes) > 0) notes.confirm();
    gatherer->flush(notes);
    hits = hits.subspan(same.size());
  }
}

Place OpenValues::place_of(const engine::NodeLocation& location) {
  const OpenValue& open = open_.back();
  Place place{.line = open.start.line, .order = open.start.order, .path = path_, .large_value = open.large_value};
  if (worker_.stage().reads_whole(open.value->opening->header.kind(open.value->opening->value))) {
    place.line = open.source.place.line_breaks + lines_.line_breaks_before(location.offset_in(worker_.tree())) + 1;
    inner_path_ = location.node == engine::kNoNode ? "" : path_ + std::string(paths_.path_to(location.node));
    place.path = inner_path_.append(location.step);
  }
  return place;
}

void OpenValues::close_innermost() {
  path_.resize(open_.back().outer_path_size);
  open_.pop_back();
  recalled_ = {};
  if (open_.empty()) clear();
}

// To the value around it, a streamed value is one more child, for which its skeleton stands in.
void OpenValues::pass_to_outer(StreamedValue& outer, const Fragment& skeleton) {
  if (!outer.skeleton->wants_children()) return;
  const engine::Cost ceiling = context_.collector.ceiling();
  worker_.runner().start(skeleton.tree);
  std::string summary;
  outer.plan->summarise(worker_.runner(), skeleton.tree, 0, ceiling, summary, true);
  engine::Interner summaries;
  const std::uint32_t number = summaries.id(summary);
  outer.skeleton->add_children({&number, 1}, summaries, ceiling, [&](std::size_t /*place*/, Fragment& into) {
    if (context_.needs().wants_source()) into.origins.emplace_back(open_.back().origin).node = into.tree.length();
    into.append(skeleton);
  });
}

// Gives the smallest tree of the innermost value that has the details that are needed. The value has the same position
// in its skeleton as in the tree that is read again.
const Tree& OpenValues::tree_to_report(const Fragment& skeleton) {
  const Details& details = context_.needs().details;
  if (const ResultStage& stage = worker_.stage(); !stage.results_are_hits)
    return stage.reads_whole(skeleton.tree.kind(value_of_child(skeleton.tree, 0))) ? read_again(open_.back().source)
                                                                                   : skeleton.tree;
  if (details.in_parts) {
    note_shortcut(engine::Shortcut::value_given_in_parts);
    large_values_.push_back(open_.back().source);
    open_.back().large_value = large_values_.size();
    return skeleton.tree;
  }
  if (details.node || details.edits) return read_again(open_.back().source);
  if (skeleton.stand_ins.empty()) return skeleton.tree;
  if (open_.back().value->plan->may_be_bound() || context_.needs().wants_source())
    return read_again(open_.back().source);
  note_shortcut(engine::Shortcut::stand_in_read_again);
  restored_.clear(skeleton.tree.scalars());
  Node copied = 0;
  for (const auto [node, ticket] : skeleton.stand_ins) {
    restored_.append_copy(skeleton.tree, copied, node);
    const Tree& whole = read_again(bindable_[ticket]);
    const Node value = whole.kind(0) == engine::Kind::key ? 1 : 0;
    restored_.append_copy(whole, value, whole.after(value));
    copied = skeleton.tree.after(node);
  }
  restored_.append_copy(skeleton.tree, copied, skeleton.tree.length());
  return restored_;
}

const Tree& OpenValues::read_again(const ValueSource& source) {
  const engine::Dialect& dialect = *source.dialect;
  recalled_ = source.opening_piece;
  recalled_.type = engine::Piece::Type::run;
  recalled_.is_last = true;
  if (context_.needs().wants_source()) {
    window_.recall(recalled_.offset, source.end, recalled_);
  } else {
    held_text_.recall(recalled_.offset, source.end, recalled_);
  }
  const StreamedValue outer{source.outer};
  lines_.start(recalled_, dialect);
  paths_.start(*recalled_.format, worker_.tree(), 0);
  try {
    engine::Unit unit;
    if (worker_.readers().start(recalled_, &outer, dialect).read(worker_.tree(), true, unit)) return worker_.tree();
    throw engine::ReadError("the file changed while it was read");
  } catch (const engine::Fault& fault) {
    // Without validation, this may be the first time that all of the text is checked.
    throw Problem{source.place + lines_.extent_before(std::min(fault.offset, recalled_.text.size())), fault.cause,
                  true};
  }
}

std::string_view OpenValues::recall_record(std::uint64_t end) {
  held_text_.recall(record_start(), end, recalled_);
  return recalled_.text;
}

}  // namespace barq::query
