// Takes the results of a search without the GIL, and hands them to Python in batches.
#pragma once

#include <map>
#include <variant>

#include "table.hpp"

namespace barq::python {

// Makes the package's Match without calling its __init__, which takes longer than a small search. It needs the GIL.
class MatchMaker {
 public:
  explicit MatchMaker(py::type type) : type_(std::move(type)) {
    for (const char* name : {"file", "record", "line", "path", "distance", "rule", "_value", "_bindings"})
      fields_.push_back(owned(PyUnicode_InternFromString(name)));
  }

  py::object make(const Match& match) const {
    py::list bindings;
    for (const Binding binding : match.bindings) {
      const py::dict variables;
      for (const Variable& variable : binding)
        variables[decoded(variable.name)] = raw_value(variable.value.type, variable.value.text);
      bindings.append(variables);
    }
    const py::object values[] = {file_name(match.file),
                                 py::int_(match.record),
                                 py::int_(match.line),
                                 decoded(match.path),
                                 py::int_(match.distance),
                                 decoded(match.rule),
                                 raw_value(match.node.type, match.node.text),
                                 std::move(bindings)};
    py::object made =
        owned(PyBaseObject_Type.tp_new(reinterpret_cast<PyTypeObject*>(type_.ptr()), no_arguments_.ptr(), nullptr));
    for (std::size_t at = 0; at < fields_.size(); ++at) {
      if (PyObject_GenericSetAttr(made.ptr(), fields_[at].ptr(), values[at].ptr()) != 0) throw py::error_already_set();
    }
    return made;
  }

 private:
  py::type type_;
  py::tuple no_arguments_;
  std::vector<py::object> fields_;
};

// A match that owns its texts.
class KeptMatch {
 public:
  explicit KeptMatch(const Match& match) : match_(match) {
    std::size_t size = match.file.size() + match.path.size() + match.rule.size() + match.node.text.size();
    for (const Binding binding : match.bindings) {
      binding_sizes_.push_back(binding.size());
      variables_.insert(variables_.end(), binding.begin(), binding.end());
    }
    for (const Variable& variable : variables_) size += variable.name.size() + variable.value.text.size();
    texts_ = std::make_unique_for_overwrite<char[]>(size);
    char* next = texts_.get();
    const auto keep = [&](std::string_view& text) {
      text = {next, text.copy(next, text.size())};
      next += text.size();
    };
    for (std::string_view* text : {&match_.file, &match_.path, &match_.rule, &match_.node.text}) keep(*text);
    for (Variable& variable : variables_) {
      keep(variable.name);
      keep(variable.value.text);
    }
  }

  py::object to_python(const MatchMaker& maker) const {
    std::vector<Binding> bindings;
    for (const std::size_t size : binding_sizes_)
      bindings.emplace_back(bindings.empty() ? variables_.data() : bindings.back().data() + bindings.back().size(),
                            size);
    Match match = match_;
    match.bindings = bindings;
    return maker.make(match);
  }

 private:
  Match match_;
  std::unique_ptr<char[]> texts_;
  std::vector<Variable> variables_;
  std::vector<std::size_t> binding_sizes_;
};

class Collector : public Handler {
 public:
  bool on_match(const Match& match) override {
    events_.emplace_back(KeptMatch(match));
    return true;
  }
  bool on_output(std::string_view /*file*/, std::string_view bytes) override {
    if (events_.empty() || !std::holds_alternative<std::string>(events_.back())) events_.emplace_back(std::string());
    std::get<std::string>(events_.back()) += bytes;
    return true;
  }
  bool on_columns(std::span<const Column> columns, std::size_t more_rows) override {
    for (const Column& column : columns) parts_.emplace_back(rows, column);
    rows += more_rows;
    return true;
  }
  bool on_file_end(const FileSummary& summary) override {
    records += summary.records;
    lines += summary.lines;
    return true;
  }
  void on_error(const InputError& error) override {
    events_.emplace_back(Problem{error, false});
    holds_error_ = true;
  }
  void on_warning(const InputError& warning) override { events_.emplace_back(Problem{warning, true}); }

  std::size_t size() const { return events_.size() + parts_.size(); }
  bool holds_error() const { return holds_error_; }

  // The remaining functions need the GIL.
  // Gives matches, bytes, and for each problem a tuple: whether it is only a warning, and the error's arguments.
  py::list take(const MatchMaker& maker) {
    for (const auto& [first_row, part] : std::exchange(parts_, {})) {
      GrowingColumn& growing = column(part.name);
      growing.pad_to(first_row);
      growing.add(part);
    }
    holds_error_ = false;
    py::list batch;
    for (const auto& event : std::exchange(events_, {})) {
      if (const auto* match = std::get_if<KeptMatch>(&event)) batch.append(match->to_python(maker));
      if (const auto* bytes = std::get_if<std::string>(&event)) batch.append(py::bytes(*bytes));
      if (const auto* problem = std::get_if<Problem>(&event))
        batch.append(py::make_tuple(problem->is_warning, raw_error(problem->error)));
    }
    return batch;
  }

  // The names are in the order of their first appearance.
  const std::vector<std::string>& column_names() const { return names_; }
  GrowingColumn& column(const std::string& name) {
    const auto [entry, is_new] = columns_.try_emplace(name);
    if (is_new) names_.push_back(name);
    return entry->second;
  }

  std::uint64_t records = 0;
  std::uint64_t lines = 0;
  std::size_t rows = 0;

 private:
  struct Problem {
    InputError error;
    bool is_warning;
  };

  std::vector<std::variant<KeptMatch, Problem, std::string>> events_;
  bool holds_error_ = false;
  std::vector<std::pair<std::size_t, ColumnPart>> parts_;
  std::vector<std::string> names_;
  std::map<std::string, GrowingColumn> columns_;
};

}  // namespace barq::python
