#pragma once

#include <memory>
#include <optional>

#include "solver/mesh/mesh.hpp"

namespace savflow {

struct Location {
  int cell = 0;
  Point reference{};  ///< See simplex.hpp.
};

/// Finds the curved cell that holds a point. The mesh must outlive it. Safe to share between threads.
class Locator {
 public:
  explicit Locator(const Mesh& mesh);
  Locator(Locator&&) noexcept;
  ~Locator();

  /// Nothing outside the mesh. A point on a curved boundary counts as inside, up to the error of the
  /// mesh's approximation of the curve.
  std::optional<Location> find(const Point& point) const;

 private:
  struct Index;
  std::unique_ptr<Index> index_;
};

}  // namespace savflow
