#pragma once

namespace subfield {

/// Sets up the signals, the standard streams, the limits and the allocator, in whatever state a launcher has left them.
void prepare_process();

}  // namespace subfield
