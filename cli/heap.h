#pragma once

namespace subfield {

/// Has the process reuse the memory that it frees, on huge pages.
void prepare_heap();

}  // namespace subfield
