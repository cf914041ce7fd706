#include "query/results/groups.hpp"

#include "query/syntax/template.hpp"

namespace barq::query {

void Groups::start_key(std::string& key, const Template& output) {
  key.clear();
  engine::put_number(key, output.number);
}

std::uint32_t Groups::number_of(std::string_view key) {
  const auto [number, is_new] = keys_.insert(key);
  if (is_new) groups_.emplace_back();
  return number;
}

void Groups::begin(std::uint32_t number, const Route& route, std::string_view packed_terms) {
  Group& group = groups_[number];
  assert(group.route == nullptr);
  group.route = &route;
  group.terms = packed_terms;
  begun_.push_back(number);
  if (!group.aggregates.empty()) return;
  for (const TemplatePart* call : route.rule->output->aggregates)
    group.aggregates.push_back(call->function->make_accumulator());
}

void Groups::move_to(std::string& out) {
  engine::put_number(out, begun_.size());
  for (const std::uint32_t number : begun_) {
    Group& group = groups_[number];
    engine::put_text(out, keys_[number]);
    engine::put_number(out, std::exchange(group.route, nullptr)->number);
    engine::put_text(out, group.terms);
    for (const auto& aggregate : group.aggregates) aggregate->move_to(out);
  }
  begun_.clear();
}

void Groups::merge(engine::ByteReader& in, const Plan& plan) {
  for (std::size_t left = in.count(); left > 0; --left) {
    const std::uint32_t number = number_of(in.text());
    const Route& route = plan.routes()[in.number()];
    const std::string_view terms = in.text();
    if (groups_[number].route == nullptr) begin(number, route, terms);
    for (const auto& aggregate : groups_[number].aggregates) aggregate->merge(in);
  }
}

}  // namespace barq::query
