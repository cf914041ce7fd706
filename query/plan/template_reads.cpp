#include "query/plan/template_reads.hpp"

#include "query/syntax/template.hpp"

namespace barq::query {
namespace {

void add_reads(TemplateReads& reads, const TemplatePart& part) {
  if (part.path) reads.paths.push_back(part.path.get());
  for (const TemplatePart& inner : part.parts) add_reads(reads, inner);
}

void add_reads(TemplateReads& reads, const Rule& rule) {
  if (rule.output) add_reads(reads, rule.output->root);
  for (const Operation& operation : rule.operations) add_reads(reads, operation.output->root);
  // An edit has a variable for its place.
  reads.variables = reads.variables || !rule.operations.empty() || (rule.output && rule.output->variables != 0);
}

}  // namespace

TemplateReads template_reads_of(const Rule& rule) {
  TemplateReads reads;
  add_reads(reads, rule);
  return reads;
}

TemplateReads template_reads_of(const Plan& plan) {
  TemplateReads reads;
  for (const Route& route : plan.routes()) add_reads(reads, *route.rule);
  return reads;
}

}  // namespace barq::query
