#pragma once

#include "subfield/formats/record.h"

/// The figures of a report, as markup. `stages` are a job's records, each after its inputs.
namespace subfield {

/// Rendered pictures of the stages that have something of their own to show.
std::string picture_figures(const std::vector<Record>& stages);

/// Curl per level, distortion histograms, solver histories, spectra and convergence.
std::string plot_figures(const std::vector<Record>& stages);

/// The DAG with each stage's time.
std::string dag_figure(const std::vector<Record>& stages);

/// The last stage that has something of its own to show.
const Record& last_result(const std::vector<Record>& stages);

/// A small PNG of that.
std::string thumbnail_png(const std::vector<Record>& stages);

}  // namespace subfield
