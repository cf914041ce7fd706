// The thin native half of the Python package. It works without the GIL, and hands over results in batches of tuples.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <barq/index.hpp>
#include <chrono>
#include <variant>

namespace py = pybind11;

namespace {

py::str decoded(std::string_view text, const char* errors = "surrogatepass") {
  PyObject* result = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), errors);
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(result);
}

py::str file_name(std::string_view name) { return decoded(name, "surrogateescape"); }

py::object to_python(const barq::Error& error, const char* type) {
  const barq::Position& at = error.position();
  return py::module_::import("barq._errors")
      .attr(type)(decoded(error.what(), "replace"), decoded(error.cause(), "replace"), file_name(at.file), at.line,
                  at.column);
}

void raise(const barq::Error& error, const char* type) {
  const py::object exception = to_python(error, type);
  PyErr_SetObject(py::type::of(exception).ptr(), exception.ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const barq::PatternError& error) {
    raise(error, "PatternError");
  } catch (const barq::OptionError& error) {
    raise(error, "OptionError");
  } catch (const barq::InputError& error) {
    raise(error, "InputError");
  } catch (const barq::IndexError& error) {
    raise(error, "IndexFileError");
  }
}

class Collector : public barq::Handler {
 public:
  bool on_match(const barq::Match& match) override {
    Match copy{std::string(match.file), match.record, match.line, std::string(match.path), match.distance,
               std::string(match.rule), match.node,   {}};
    for (const barq::Binding binding : match.bindings) {
      auto& variables = copy.bindings.emplace_back();
      for (const barq::Variable& variable : binding) variables.emplace_back(variable.name, variable.value);
    }
    events_.emplace_back(std::move(copy));
    return true;
  }
  bool on_file_end(const barq::FileSummary& summary) override {
    records += summary.records;
    lines += summary.lines;
    return true;
  }
  void on_error(const barq::InputError& error) override { events_.emplace_back(Problem{error, "InputError"}); }
  void on_warning(const barq::InputError& warning) override { events_.emplace_back(Problem{warning, "InputWarning"}); }

  std::size_t size() const { return events_.size(); }

  py::list take() {
    py::list batch;
    for (const auto& event : std::exchange(events_, {})) {
      const auto* problem = std::get_if<Problem>(&event);
      batch.append(problem != nullptr ? to_python(problem->error, problem->type) : std::get<Match>(event).to_tuple());
    }
    return batch;
  }

  std::uint64_t records = 0;
  std::uint64_t lines = 0;

 private:
  struct Value {
    Value(const barq::Value& value)
        : is_json(value.type != barq::Value::Type::string && value.type != barq::Value::Type::element),
          text(value.text) {}
    py::tuple to_tuple() const { return py::make_tuple(is_json, decoded(text)); }

    bool is_json;
    std::string text;
  };
  struct Match {
    py::object to_tuple() const {
      py::list all;
      for (const auto& binding : bindings) {
        py::dict variables;
        for (const auto& [name, value] : binding) variables[py::str(name)] = value.to_tuple();
        all.append(variables);
      }
      return py::make_tuple(file_name(file), record, line, decoded(path), distance, decoded(rule), node.to_tuple(),
                            all);
    }

    std::string file;
    std::uint64_t record;
    std::uint64_t line;
    std::string path;
    std::uint64_t distance;
    std::string rule;
    Value node;
    std::vector<std::vector<std::pair<std::string, Value>>> bindings;
  };
  struct Problem {
    barq::InputError error;
    const char* type;
  };

  std::vector<std::variant<Match, Problem>> events_;
};

// Comes back often, so that Python can act on Ctrl-C.
bool advance(barq::Search& search, const Collector& collector) {
  constexpr std::size_t kBatchSize = 256;
  const auto until = std::chrono::steady_clock::now() + std::chrono::milliseconds(20);
  while (collector.size() < kBatchSize && std::chrono::steady_clock::now() < until) {
    if (!search.step()) return false;
  }
  return true;
}

void check_signals(std::uint64_t /*bytes*/) {
  const py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

using WithoutGil = py::call_guard<py::gil_scoped_release>;

void define_options(py::module_& module) {
  py::enum_<barq::Format>(module, "Format")
      .value("auto", barq::Format::automatic)
      .value("json", barq::Format::json)
      .value("jsonl", barq::Format::json_lines)
      .value("json5", barq::Format::json5)
      .value("log", barq::Format::log)
      .value("xml", barq::Format::xml);
  module.def("format_by_extension", &barq::format_by_extension);
  py::class_<barq::QueryOptions>(module, "QueryOptions")
      .def(py::init([](std::optional<std::uint64_t> k, std::uint64_t top, const std::string& costs, bool partial,
                       bool root, const std::map<std::string, std::string>& namespaces, const std::string& engine) {
        return barq::QueryOptions{
            k, top, costs.empty() ? barq::Costs() : barq::Costs::parse(costs), partial, root, namespaces, engine};
      }));
  py::class_<barq::SearchOptions>(module, "SearchOptions")
      .def(py::init([](barq::Format format, const std::string& encoding, const std::string& dtd, bool keep_space,
                       bool strict, const std::vector<std::string>& globs, unsigned threads, bool counts,
                       std::optional<std::uint64_t> most) {
        return barq::SearchOptions{.read = {format, encoding, dtd, keep_space, strict},
                                   .report = counts ? barq::Report::counts : barq::Report::matches,
                                   .globs = globs,
                                   .max_per_file = most,
                                   .threads = threads};
      }));
}

void define_searches(py::module_& module) {
  py::class_<barq::Query>(module, "Query")
      .def_static("compile", &barq::Query::compile, WithoutGil())
      .def_static("compile_each", &barq::Query::compile_each, WithoutGil())
      .def_static("compile_rules", &barq::Query::compile_rules, WithoutGil())
      .def("variables", &barq::Query::variables)
      .def("explain", [](const barq::Query& query) { return decoded(query.explain()); });
  py::class_<barq::Totals>(module, "Totals").def_readonly("matches", &barq::Totals::matches);
  py::class_<Collector>(module, "Collector")
      .def(py::init<>())
      .def("take", &Collector::take)
      .def_readonly("records", &Collector::records)
      .def_readonly("lines", &Collector::lines);
  module.def(
      "search",
      [](const barq::Query& query, std::string_view bytes, Collector& collector, const barq::SearchOptions& options) {
        return barq::search(query, bytes, collector, options);
      },
      WithoutGil());
  py::class_<barq::Stream>(module, "Stream")
      .def(py::init<const barq::Query&, Collector&, const barq::SearchOptions&, const std::string&>(),
           py::keep_alive<1, 3>())
      .def("feed", &barq::Stream::feed, WithoutGil())
      .def("finish", &barq::Stream::finish, WithoutGil());
  py::class_<barq::Search>(module, "Search")
      .def(py::init<const barq::Query&, const barq::Index&, Collector&, const barq::SearchOptions&>(),
           py::keep_alive<1, 4>())
      .def(py::init<const barq::Query&, const std::vector<std::string>&, Collector&, const barq::SearchOptions&>(),
           py::keep_alive<1, 4>())
      .def("advance", &advance, WithoutGil());
}

void define_index(py::module_& module) {
  py::class_<barq::Index>(module, "Index")
      .def_static("open", &barq::Index::open, WithoutGil())
      .def_static(
          "build",
          [](const std::string& path, const std::vector<std::string>& sources, Collector& collector,
             const barq::SearchOptions& options, bool compact) {
            return barq::Index::build(path, sources, collector,
                                      {options.read, options.globs, compact, options.threads, check_signals});
          },
          WithoutGil())
      .def_static(
          "update",
          [](const std::string& path, Collector& collector) {
            return barq::Index::update(path, collector, {.on_progress = check_signals});
          },
          WithoutGil())
      .def("verify", &barq::Index::verify, WithoutGil())
      .def("info", [](const barq::Index& index) {
        const barq::IndexInfo info = index.info();
        return py::make_tuple(info.version, info.compact, info.files, info.segments, info.nodes, info.source_bytes,
                              info.index_bytes);
      });
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(translate);
  module.attr("version") = barq::version();
  define_options(module);
  define_index(module);
  define_searches(module);
}
