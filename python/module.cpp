// `subfield._subfield`: records, and the stages that make them. The package around it gives them names and checks the
// shapes of arrays. _subfield.pyi declares what is defined here.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "arrays.h"
#include "calls.h"
#include "jobs.h"
#include "records.h"
#include "subfield/formats/content.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/results/atlases.h"
#include "subfield/formats/version.h"
#include "subfield/geometry/cages/cage.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/within.h"
#include "subfield/pipeline/event.h"
#include "subfield/pipeline/job_list.h"
#include "subfield/pipeline/summary.h"
#include "subfield/pipeline/usage_error.h"
#include "subfield/report/export_report.h"
#include "subfield/report/viewer/viewer.h"
#include "subfield/stages/support/registry.h"
#include "subfield/stages/support/results.h"

namespace py = pybind11;

/// An argument is copied from an array, and a result is a view.
template <>
struct py::detail::type_caster<subfield::Dataset> {
  PYBIND11_TYPE_CASTER(subfield::Dataset, const_name("numpy.ndarray"));

  bool load(handle source, bool /*convert*/) {
    if (!subfield::python::is_array(source)) return false;
    value = subfield::python::dataset_of(source);
    return true;
  }
  static handle cast(const subfield::Dataset& dataset, return_value_policy /*policy*/, handle /*parent*/) {
    return subfield::python::view_of(dataset).release();
  }
};

namespace subfield::python {
namespace {

/// The function, as one that runs aside with copies of its arguments.
template <class Result, class... Arguments>
auto aside(Result (*function)(Arguments...)) {
  return [function](std::decay_t<Arguments>... arguments) {
    return result_aside([function, ... arguments = std::move(arguments)] { return function(arguments...); });
  };
}

const char* class_of(const std::exception& error) {
  if (is_lack_of_memory(error)) return "OutOfMemoryError";
  if (dynamic_cast<const TimeLimitError*>(&error) != nullptr) return "TimeLimitError";
  if (dynamic_cast<const InputError*>(&error) != nullptr) return "InputError";
  if (dynamic_cast<const UsageError*>(&error) != nullptr) return "UsageError";
  return dynamic_cast<const SolverError*>(&error) != nullptr ? "SolverError" : "Error";
}

void translate_exception(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const py::builtin_exception&) {
    throw;
  } catch (const py::error_already_set&) {
    throw;
  } catch (const std::exception& error) {
    const py::object type = py::module_::import("subfield.errors").attr(class_of(error));
    PyErr_SetString(type.ptr(), valid_utf8(cause_of(error)).c_str());
  }
}

py::dict numbers_of_metrics(const std::map<std::string, Dataset>& metrics) {
  py::dict numbers;
  for (const auto& [name, metric] : metrics) {
    if (metric.size() == 1) numbers[py::str(valid_utf8(name))] = view_of(metric).attr("item")();
  }
  return numbers;
}

void define_record(py::module_& module) {
  const auto array = [](const Record& record, const std::string& path) {
    if (!record.datasets.contains(path)) throw py::key_error(valid_utf8(path));
    return record.datasets.at(path);
  };
  const auto paths = [](const Record& record) {
    Words stored;
    for (const auto& [path, dataset] : record.datasets) {
      if (!dataset.transient) stored.push_back(valid_utf8(path));
    }
    return stored;
  };
  const auto matrix_shapes = [](const Record& record) {
    std::map<std::string, Attribute> shapes;
    for (const std::string& path : matrix_paths(record)) shapes[path] = record.attributes.at(path).at("shape");
    return shapes;
  };
  py::class_<Record>(module, "Record")
      .def("has", &Record::has)
      .def("array", array)
      .def("paths", paths)
      .def("matrix_shapes", matrix_shapes)
      .def("text", [](const Record& record, const std::string& name) { return valid_utf8(record.text(name)); })
      .def("metrics", [](const Record& record) { return numbers_of_metrics(record.metrics()); })
      .def("certified",
           [](const Record& record) {
             const Certificate certificate = get_certificate(record);
             return certificate.empty() ? std::nullopt : std::optional(certificate.holds());
           })
      .def("mesh", mesh_of)
      .def(py::pickle(&state_of, &record_of_state));
}

void define_arrays(py::module_& module) {
  module.def("mesh_record",
             aside(+[](const Dataset& vertices, const Dataset& faces, bool repair, std::optional<double> weld) {
               return mesh_record(vertices, faces, {repair, weld});
             }));
  module.def("with_creases", aside(with_creases));
  module.def("with_field", aside(with_field));
  module.def("with_map", aside(with_map));
  module.def("with_quads", aside(with_quads));
  module.def("with_features_of", aside(with_features_of));
  module.def("explicit_operator_names", aside(explicit_operator_names));
  module.def("explicit_operator", aside(explicit_operator));
  module.def("field_of", aside(field_of));
  module.def("distortions_of", aside(distortions_of));
  module.def("patches_in", aside(patches_in));
  module.def("jacobians_of", aside(jacobians_of));
}

void define_stages(py::module_& module) {
  module.def("run_steps", aside(run_steps));
  module.attr("faithful_cage") =
      py::dict(py::arg("faces") = faithful_cage.faces, py::arg("tolerance") = faithful_cage.tolerance,
               py::arg("loosest_tolerance") = faithful_cage.loosest_tolerance);
}

/// With what is wrong with its mesh, field, map or quads as an error, so that none comes later.
Record read_result(const std::string& path) {
  Record record = read_record(path);
  within(path, [&] {
    const TriangleMesh mesh = get_mesh(record);
    if (has(record, Part::field)) get_field(record, mesh);
    if (has(record, Part::map)) get_uvs(record, mesh);
    if (has(record, Part::quads)) get_quads(record);
    get_atlas(record);
    if (has(record, Part::streamlines)) get_streamlines(record, mesh);
  });
  return record;
}

/// Returns the files, the notes and the warnings.
py::tuple write_result(const Record& record, const std::string& path, const Settings& settings) {
  const auto [written, notes, warnings] = result_aside([=] {
    Settings with_path = settings;
    with_path["path"] = Value(path);
    ExportOptions options = export_options_of(with_path);
    std::tuple<std::vector<Path>, Words, Words> told;
    options.tell = [&](const std::string& line) { std::get<2>(told).push_back(line); };
    const ExportReport exported = export_and_report(record, path, options);
    std::get<0>(told) = exported.files;
    exported.tell(LossKind::data, std::get<1>(told), std::get<2>(told));
    return told;
  });
  py::list files;
  for (const Path& file : written) files.append(py::bytes(file.string()));
  const auto as_text = [](Words lines) {
    for (std::string& line : lines) line = valid_utf8(line);
    return lines;
  };
  return py::make_tuple(files, as_text(notes), as_text(warnings));
}

/// The output folder, and the names of the jobs.
py::tuple jobs_of_config(const std::string& path, const Words& overrides) {
  const JobList jobs = result_aside([=] { return JobList(load_config(path, stage_registry(), overrides)); });
  py::list names;
  for (std::size_t i = 0; i < jobs.size(); ++i) names.append(py::bytes(jobs.name_of(i)));
  return py::make_tuple(py::bytes(jobs.config().output.string()), names);
}

py::list summary_of_folder(const std::string& output) {
  py::list rows;
  for (const JobSummary& job : result_aside([=] { return summarize(output); })) {
    rows.append(py::make_tuple(py::bytes(job.name), valid_utf8(job.status.state), valid_utf8(job.status.error),
                               job.status.certified, numbers_of_metrics(job.metrics)));
  }
  return rows;
}

void define_files(py::module_& module) {
  module.def("import_file",
             aside(+[](const std::string& path, const Settings& settings) { return import_file(path, settings); }));
  module.def("read_result", aside(read_result));
  module.def("write_result", write_result);
  module.def("viewer_page", aside(+[](const Record& record, const std::string& title, const Settings& settings) {
               return viewer_page(title, record, export_options_of(settings).picture);
             }));
  module.def("jobs_of_config", jobs_of_config);
  module.def("summary_of_folder", summary_of_folder);
}

void define_process(py::module_& module) {
  module.def("limit_threads", limit_threads);
  module.def("set_time_limit", set_time_limit);
  const py::cpp_function after(after_fork);
  py::module_::import("os").attr("register_at_fork")(py::arg("before") = py::cpp_function(before_fork),
                                                     py::arg("after_in_parent") = after,
                                                     py::arg("after_in_child") = after);
  py::module_::import("atexit").attr("register")(py::cpp_function(before_exit));
}

}  // namespace
}  // namespace subfield::python

PYBIND11_MODULE(_subfield, module) {
  using namespace subfield::python;
  module.attr("version") = subfield::software_version();
  py::register_local_exception_translator(translate_exception);
  define_memory(module);
  define_record(module);
  define_arrays(module);
  define_stages(module);
  define_files(module);
  define_process(module);
}
