#pragma once

#include "subfield/report/picture/drawing.h"
#include "subfield/report/viewer/page_json.h"

namespace subfield {

/// The lines and balls of a scene, by the names of their layers. They are those of the whole mesh, even if that is
/// reduced. Of a kind that has very many, only a part is kept, and `notes` gets a line on it.
Json marks_data(const Drawing& scene, const PageSpace& space, std::vector<std::string>& notes);

/// The face that the user should see first: the worst quad, or the most distorted face, or the thinnest.
Json worst_face_data(const Scene& scene, const PageSpace& space);

}  // namespace subfield
