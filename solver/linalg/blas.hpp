#pragma once

namespace savflow {

/// Call before using OpenBLAS. The team is the only source of threads, since its own would compete with it.
/// Throws std::bad_alloc if a limit leaves no room for its buffers, for which it would wait for ever.
void prepareBlas();

}  // namespace savflow
