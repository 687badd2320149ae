#include "solver/linalg/blas.hpp"

#include <cblas.h>

#include <cmath>
#include <mutex>
#include <vector>

#include "solver/base/memory.hpp"
#include "solver/base/team.hpp"

extern "C" {
void* blas_memory_alloc(int);
void blas_memory_free(void*);
}

namespace savflow {

void prepareBlas() {
  static std::mutex mutex;
  static bool prepared = false;
  const std::scoped_lock lock(mutex);
  if (prepared) return;
  openblas_set_num_threads(1);
  if (std::isfinite(addressSpaceRoom())) {
    // Once taken, they stay in its pool.
    constexpr double bufferBytes = 136e6;
    std::vector<void*> buffers(defaultThreadCount());
    if (addressSpaceRoom() < bufferBytes * static_cast<double>(buffers.size())) throw std::bad_alloc();
    for (void*& buffer : buffers) buffer = blas_memory_alloc(0);
    for (void* buffer : buffers) blas_memory_free(buffer);
  }
  prepared = true;
}

}  // namespace savflow
