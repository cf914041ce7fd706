#include "query/rewrite/change_maker.hpp"

#include "engine/base/unreachable.hpp"
#include "engine/value/conversions.hpp"

namespace barq::query {

void ChangeMaker::make(const Request& request) {
  using Action = Operation::Action;
  request_ = &request;
  const engine::Node node = engine::node_of(request.place);
  if (const auto aside = request.finding.aside_offset) return edit_aside(source_->origins[0].base + *aside);
  switch (request.operation.action) {
    case Action::replace: return engine::is_name(request.place) ? rename(node) : replace(node);
    case Action::remove: return add(change_to(node, Change::Action::remove));
    case Action::set: return set(node);
    case Action::prepend: return insert_at_end(node, true);
    case Action::append: return insert_at_end(node, false);
    case Action::insert_before: return insert_next_to(node, Change::Action::insert_before);
    case Action::insert_after: return insert_next_to(node, Change::Action::insert_after);
  }
}

Change ChangeMaker::change_to(engine::Node value, Change::Action action) {
  if (source_->range(value).is_empty()) throw engine::ValueError{kNoOwnBytes};
  Change change = locate(value);
  change.action = action;
  return change;
}

std::string ChangeMaker::name_after(engine::Node key) {
  return std::string(request_->changes.name_after(locate(key + 1).site, engine::written_name(tree(), key)));
}

engine::Node ChangeMaker::parent_of_key(engine::Node key) const {
  while (tree().kind(key - 1) == engine::Kind::bar) key = tree().before(key);
  return key - 1;
}

// A new item's identity is the operation and the places of the row, and differs from that of any member.
void ChangeMaker::add_item(Change change, std::string text) const {
  const Route& route = request_->finding.route;
  change.identity.assign(1, engine::kVerbatimBegin);
  engine::put_number(change.identity, route.number);
  engine::put_number(change.identity, static_cast<std::uint64_t>(&request_->operation - route.rule->operations.data()));
  for (const engine::Cell cell : request_->row.cells)
    engine::put_number(change.identity, 2 * source_->range(engine::node_of(cell.place())).begin +
                                            (engine::is_name(cell.place()) ? 1 : 0));
  change.text = std::move(text);
  add(std::move(change));
}

std::string ChangeMaker::written(const TemplatePart& part, Setting setting) {
  std::string text;
  switch (setting) {
    case Setting::json: engine::append_json(text, value_of(part), engine::NonFinite::as_string, this); break;
    case Setting::content: engine::append_content(text, value_of(part), this); break;
    case Setting::attribute: engine::append_attribute_text(text, value_of(part), this); break;
  }
  return text;
}

std::string ChangeMaker::written_name(const TemplatePart& part) {
  const engine::Value name = engine::text_of(value_of(part));
  if (name.is_absent()) throw engine::ValueError{"the new name is absent"};
  return std::string(name.text());
}

std::unique_ptr<ChangeMaker> make_change_maker(const engine::DocumentFormat& format, std::string encoding) {
  const std::pair<const engine::DocumentFormat*, decltype(&make_json_change_maker)> makers[] = {
      {&engine::json_format(), make_json_change_maker}, {&engine::xml_format(), make_xml_change_maker}};
  for (const auto& [standard, make] : makers) {
    if (standard == &format.standard()) return make(std::move(encoding));
  }
  engine::unreachable();
}

}  // namespace barq::query
