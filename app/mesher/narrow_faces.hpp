#pragma once

#include "app/mesher/fluid.hpp"

namespace savflow::mesher {

/// CAD programs often give a curved wall as many strips. Where those are far narrower than the cells, this
/// lets the cells span them, rather than be slivers. Each such sheet becomes one piece, called after its
/// first face.
void joinNarrowFaces(Fluid& fluid);

}  // namespace savflow::mesher
