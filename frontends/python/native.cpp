// The thin native half of the Python package. barq/_native.pyi has its interface.
#include <pybind11/stl.h>

#include <barq/index.hpp>
#include <barq/inspect.hpp>
#include <chrono>

#include "collector.hpp"
#include "gil.hpp"

namespace barq::python {
namespace {

using WithoutGil = py::call_guard<ReleasedGil>;

void raise(const Error& error, const char* type) {
  PyErr_SetObject(py::module_::import("barq._errors").attr(type).ptr(), raw_error(error).ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const PatternError& error) {
    raise(error, "PatternError");
  } catch (const OptionError& error) {
    raise(error, "OptionError");
  } catch (const InputError& error) {
    raise(error, "InputError");
  } catch (const IndexError& error) {
    raise(error, "IndexFileError");
  }
}

// Comes back often, so that Python can act on Ctrl-C, and after an error, which may have to stop an edit of files.
bool advance(Search& search, const Collector& collector) {
  constexpr std::size_t kBatchSize = 256;
  const auto until = std::chrono::steady_clock::now() + std::chrono::milliseconds(20);
  while (collector.size() < kBatchSize && !collector.holds_error() && std::chrono::steady_clock::now() < until) {
    if (!search.step()) return false;
  }
  return true;
}

// Finds the first match in a short str or bytes. Releasing the GIL, or a Collector, would take longer than the search.
class QuickSearch {
 public:
  QuickSearch(Query query, SearchOptions for_bytes, SearchOptions for_text, const MatchMaker& maker)
      : query_(std::move(query)), for_bytes_(std::move(for_bytes)), for_text_(std::move(for_text)), maker_(maker) {}

  // Gives a match or None; or False for other data, and if there is a problem to report.
  py::object first(py::handle data) const {
    constexpr Py_ssize_t kLongest = 4096;
    const bool is_str = PyUnicode_CheckExact(data.ptr());
    if ((!is_str && !PyBytes_CheckExact(data.ptr())) || PyObject_Length(data.ptr()) > kLongest) return py::bool_(false);
    Py_ssize_t size = is_str ? 0 : PyBytes_Size(data.ptr());
    const char* const text = is_str ? PyUnicode_AsUTF8AndSize(data.ptr(), &size) : PyBytes_AsString(data.ptr());
    if (text == nullptr) {
      PyErr_Clear();
      return py::bool_(false);
    }
    First first(maker_);
    search(query_, {text, static_cast<std::size_t>(size)}, first, is_str ? for_text_ : for_bytes_);
    return first.has_problem ? py::bool_(false) : std::move(first.found);
  }

 private:
  struct First : Handler {
    explicit First(const MatchMaker& own) : maker(own) {}

    bool on_match(const Match& match) override {
      found = maker.make(match);
      return false;
    }
    void on_error(const InputError& /*error*/) override { has_problem = true; }
    void on_warning(const InputError& /*warning*/) override { has_problem = true; }

    const MatchMaker& maker;
    py::object found = py::none();
    bool has_problem = false;
  };

  Query query_;
  SearchOptions for_bytes_;
  SearchOptions for_text_;
  MatchMaker maker_;
};

void define_options(py::module_& module) {
  py::enum_<Format>(module, "Format")
      .value("auto", Format::automatic)
      .value("json", Format::json)
      .value("jsonl", Format::json_lines)
      .value("json5", Format::json5)
      .value("log", Format::log)
      .value("xml", Format::xml);
  py::enum_<Report>(module, "Report")
      .value("matches", Report::matches)
      .value("counts", Report::counts)
      .value("columns", Report::columns)
      .value("edited_input", Report::edited_input)
      .value("edit_diffs", Report::edit_diffs)
      .value("edits_in_place", Report::edits_in_place);
  module.def("format_by_extension", &format_by_extension);
  py::class_<QueryOptions>(module, "QueryOptions")
      .def(py::init([](std::optional<std::uint64_t> k, std::uint64_t top, const std::string& costs, bool partial,
                       bool root, const std::map<std::string, std::string>& namespaces, const std::string& engine) {
        return QueryOptions{k, top, costs.empty() ? Costs() : Costs::parse(costs), partial, root, namespaces, engine};
      }))
      .def_readwrite("at", &QueryOptions::at)
      .def_readwrite("xpath", &QueryOptions::xpath)
      .def_readwrite("arguments", &QueryOptions::arguments)
      .def_readwrite("emit", &QueryOptions::emit)
      .def_readwrite("remove", &QueryOptions::remove)
      .def_readwrite("replace", &QueryOptions::replace);
  py::class_<ReadOptions>(module, "ReadOptions")
      .def(py::init<Format, std::string, std::string, bool, bool, bool, std::vector<std::string>>());
  py::class_<SearchOptions>(module, "SearchOptions")
      .def(py::init([](const ReadOptions& read, const std::vector<std::string>& globs, bool all_files, unsigned threads,
                       Report report, std::optional<std::uint64_t> most, bool has_places) {
        return SearchOptions{.read = read,
                             .report = report,
                             .details = {.place = has_places},
                             .globs = globs,
                             .max_per_file = most,
                             .threads = threads,
                             .all_files = all_files};
      }))
      .def_readwrite("defers_aggregates", &SearchOptions::defers_aggregates);
}

py::list decoded_all(const std::vector<std::string>& texts) {
  py::list all;
  for (const std::string& text : texts) all.append(decoded(text));
  return all;
}

void define_query(py::module_& module) {
  py::class_<Query>(module, "Query")
      .def_static("compile", &Query::compile, WithoutGil())
      .def_static("compile_each", &Query::compile_each, WithoutGil())
      .def_static("compile_rules", &Query::compile_rules, WithoutGil())
      .def_static("like", &Query::like, WithoutGil())
      .def("variables", &Query::variables)
      .def("has_aggregates", &Query::has_aggregates)
      .def("columns", [](const Query& query) { return decoded_all(query.columns()); })
      .def("explain", [](const Query& query) { return decoded(query.explain()); });
}

void define_results(py::module_& module) {
  const auto whole_column = [](Collector& collector, const std::string& name) -> GrowingColumn& {
    collector.column(name).pad_to(collector.rows);
    return collector.column(name);
  };
  py::class_<Totals>(module, "Totals").def_readonly("matches", &Totals::matches);
  py::class_<MatchMaker>(module, "MatchMaker").def(py::init<py::type>());
  py::class_<Collector>(module, "Collector")
      .def(py::init<>())
      .def("take", &Collector::take)
      .def("column_names", [](const Collector& collector) { return decoded_all(collector.column_names()); })
      .def("take_list",
           [=](Collector& collector, const std::string& name) { return whole_column(collector, name).take_list(); })
      .def("take_array",
           [=](Collector& collector, const std::string& name) { return whole_column(collector, name).take_array(); })
      .def_readonly("records", &Collector::records)
      .def_readonly("lines", &Collector::lines)
      .def_readonly("rows", &Collector::rows);
}

py::list shape_of(const std::vector<std::string>& paths, Collector& collector, const SearchOptions& options) {
  const std::vector<Field> fields = [&] {
    const ReleasedGil released;
    return find_shape(paths, collector, options);
  }();
  py::list all;
  for (const Field& field : fields)
    all.append(py::make_tuple(decoded(field.path), static_cast<int>(field.type), field.count, field.share,
                              raw_value(field.type, is_text(field.type) ? field.text : field.json)));
  return all;
}

void define_searches(py::module_& module) {
  module.def(
      "search",
      [](const Query& query, std::string_view bytes, Collector& collector, const SearchOptions& options) {
        return search(query, bytes, collector, options);
      },
      WithoutGil());
  module.def(
      "merge_aggregates",
      [](const Query& query, const std::vector<std::string>& parts, Collector& collector,
         const SearchOptions& options) { merge_aggregates(query, parts, collector, options); },
      WithoutGil());
  module.def("find_shape", &shape_of);
  py::class_<QuickSearch>(module, "QuickSearch")
      .def(py::init<Query, SearchOptions, SearchOptions, const MatchMaker&>())
      .def("first", &QuickSearch::first);
  py::class_<Stream>(module, "Stream")
      .def(py::init<const Query&, Collector&, const SearchOptions&, const std::string&>(), py::keep_alive<1, 3>())
      .def("feed", &Stream::feed, WithoutGil())
      .def("finish", &Stream::finish, WithoutGil());
  py::class_<Search>(module, "Search")
      .def(py::init<const Query&, const Index&, Collector&, const SearchOptions&>(), py::keep_alive<1, 4>())
      .def(py::init<const Query&, const std::vector<std::string>&, Collector&, const SearchOptions&>(),
           py::keep_alive<1, 4>())
      .def("advance", &advance, WithoutGil())
      .def("totals", &Search::totals);
}

void define_index(py::module_& module) {
  const auto on_progress = [](std::uint64_t /*bytes*/) { check_signals(); };
  py::class_<Index>(module, "Index")
      .def_static("open", &Index::open, WithoutGil())
      .def_static(
          "build",
          [=](const std::string& path, const std::vector<std::string>& sources, Collector& collector,
              const SearchOptions& options, bool compact) {
            return Index::build(
                path, sources, collector,
                {options.read, options.globs, compact, options.threads, on_progress, options.all_files});
          },
          WithoutGil())
      .def_static(
          "update",
          [=](const std::string& path, Collector& collector) {
            return Index::update(path, collector, {.on_progress = on_progress});
          },
          WithoutGil())
      .def("verify", &Index::verify, WithoutGil())
      .def("info", [](const Index& index) {
        const IndexInfo info = index.info();
        return py::make_tuple(info.version, info.compact, info.files, info.segments, info.nodes, info.source_bytes,
                              info.index_bytes);
      });
}

}  // namespace
}  // namespace barq::python

PYBIND11_MODULE(_native, module) {
  using namespace barq::python;
  py::register_local_exception_translator(translate);
  module.attr("version") = barq::version();
  define_options(module);
  define_query(module);
  define_results(module);
  define_index(module);
  define_searches(module);
}
