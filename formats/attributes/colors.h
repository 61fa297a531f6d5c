#pragma once

#include "subfield/formats/attributes/attributes.h"

/// The colours of vertices and faces. An import keeps the file's numbers, and each writer asks for those of its format.
namespace subfield {

/// The number that stands for full intensity in a table of colours: 1, 255 or 65535.
double full_intensity(const Dataset& colors);

/// Whether a table of this name has colours: `color`, `color_1` and so on, 3 or 4 wide.
bool holds_colors(const std::string& name, const Dataset& table);

/// Converts all colours that are in the other space, and so makes them fractions. Alpha is in neither.
void convert_colors(MeshAttributes& attributes, ColorSpace space);

/// The nearest bytes. What is missing is at full intensity.
Dataset colors_as_bytes(const Dataset& colors);

/// Whether those say all that a text file's four digits would.
bool bytes_hold(const Dataset& colors);

/// Whether the colours have no alpha, or it hides nothing.
bool is_opaque(const Dataset& colors);

}  // namespace subfield
