#pragma once

#include "subfield/geometry/jobs/steering.h"
#include "subfield/pipeline/stage.h"

namespace subfield {

/// What the user's files, or arrays in their place, tell a stage to do.

/// For messages: the file that a parameter names, or its own name if it has an array. Empty if it has neither.
std::string name_of_file(const Parameters& parameters, const std::string& parameter);

/// The values in a parameter's file or array. Nothing if it is an expression.
std::optional<std::vector<double>> listed_values(const Parameters& parameters, const std::string& parameter);

/// Those of the parameter `constraints`. Hard ones that land on one face are averaged, as `average_constraints` does
/// for this `n`, with a note.
std::vector<Constraint> constraints_on(const Surface& surface, const Parameters& parameters, std::optional<int> n,
                                       const Observer& observer);

/// `Steering::drawn`, from the parameter `constraints`.
std::vector<DrawnDirection> drawn_on(const Surface& surface, const Parameters& parameters);

/// From those of the parameters `constraints`, `singularities` and `size` that are given. They must outlive it.
Steering steering_of(const Parameters& parameters, int n);

/// From the parameter `align`, if it is given.
std::optional<Alignment> alignment_of(const Parameters& parameters);

/// For a mesh that stays as it is, "auto" leaves the whole choice open.
inline std::optional<Alignment> unless_automatic(const std::optional<Alignment>& alignment) {
  return alignment && alignment->preset == Alignment::Preset::automatic ? std::nullopt : alignment;
}

/// From the parameter `creases`.
CreaseChoice crease_choice_of(const Parameters& parameters);

}  // namespace subfield
