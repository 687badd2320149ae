#include "solver/linalg/nested_dissection.hpp"

#include <metis.h>

#include <array>
#include <mutex>
#include <new>
#include <numeric>
#include <stdexcept>
#include <type_traits>

namespace savflow {
namespace {

static_assert(std::is_same_v<idx_t, int>, "METIS must be built with 32-bit indices");

// METIS draws from one global random generator, so two calls at once would not be repeatable.
std::mutex metisInUse;

Pattern withoutDiagonal(const Pattern& graph) {
  Pattern result;
  for (int vertex = 0; vertex < graph.rowCount(); ++vertex) {
    for (const int other : graph.row(vertex))
      if (other != vertex) result.index.push_back(other);
    result.endRow();
  }
  return result;
}

void checkMetis(int status) {
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) throw std::runtime_error("METIS failed on the mesh's graph.");
}

}  // namespace

std::vector<int> nestedDissection(const Pattern& graph) {
  Pattern edges = withoutDiagonal(graph);
  int size = edges.rowCount();
  std::vector<int> order(size), place(size);
  std::iota(place.begin(), place.end(), 0);
  if (edges.index.empty()) return place;
  std::array<int, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_NSEPS] = 3;  // The best of three separators
  const std::lock_guard lock(metisInUse);
  checkMetis(METIS_NodeND(&size, edges.start.data(), edges.index.data(), nullptr, options.data(),
                          order.data(), place.data()));
  return place;
}

std::vector<int> partitionGraph(const Pattern& graph, int parts) {
  Pattern edges = withoutDiagonal(graph);
  int size = edges.rowCount(), constraints = 1, cut = 0;
  std::vector<int> part(size, 0);
  if (parts == 1 || edges.index.empty()) return part;
  const std::lock_guard lock(metisInUse);
  checkMetis(METIS_PartGraphRecursive(&size, &constraints, edges.start.data(), edges.index.data(), nullptr,
                                      nullptr, nullptr, &parts, nullptr, nullptr, nullptr, &cut,
                                      part.data()));
  return part;
}

}  // namespace savflow
