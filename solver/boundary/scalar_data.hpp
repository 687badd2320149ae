#pragma once

#include "solver/base/value_range.hpp"
#include "solver/case/case.hpp"
#include "solver/case/formula.hpp"
#include "solver/space/jets.hpp"

#include <map>
#include <optional>
#include <string>
#include <vector>
#include "solver/space/partition.hpp"

namespace savflow {

enum class Carried { Swirl, Heat, Dye };

/// What a case gives for one scalar c that the flow carries, laid on its mesh. Each obeys
///
///   d(w c)/dt + div(w c u) = div(w diffusivity grad c) + source.
///
/// The weight w is 1 for the temperature and for dye. Swirl is the angular velocity about the axis, with w =
/// r^2, so that what is conserved is the angular momentum, and a natural boundary is one without shear. Its
/// arguments must outlive it. Whatever does not fit is an InputError.
class ScalarData {
 public:
  /// The condition on a patch. Fluxes are per unit of `capacity`.
  struct Side {
    bool held = false;     ///< At `value`.
    bool crossed = false;  ///< Fluid may pass.
    bool entered = false;  ///< Where it enters, it brings `value`.
    bool jumps = false;    ///< It is held at a value that jumps, so that its flux has no limit there.
    double transfer = 0;   ///< The flux outwards is this times c - `value` ...
    std::optional<Formula> value, flux;  ///< ... less this.
    ValueRange values;                   ///< Of `value`.
    SparseVector lift;                   ///< Its share of each held node.
  };
  /// The value of a held node is the mean over its places.
  struct HeldNode {
    struct Place {
      int patch;
      Point position;
    };
    int node;
    std::vector<Place> places;  ///< None for a needle, which holds 1.
  };

  ScalarData(Carried ofKind, const Case& setup, const Space& space, const std::vector<Boundary>& conditions);

  double valueOn(int patch, const Point& position, double time) const;
  double fluxOn(int patch, const Point& position, double time) const;
  double sourceAt(const Point& position, double time) const {
    return source ? (*source)(position, time) / capacity : 0;
  }
  double heldValue(const HeldNode& node, double time) const;
  std::vector<double> initialValues() const;
  bool dependsOnTime(int patch) const;
  /// Throws InputError if a formula has no finite value at this time.
  void requireFinite(double time) const;

  double weightAt(const Point& position) const {
    return kind == Carried::Swirl ? position[1] * position[1] : 1;
  }

  /// Its force on the flow, per unit mass, is `push` times strength(): buoyancy, or the centrifugal force.
  bool acts() const { return push != Point{}; }
  double strength(const Point& position, double value) const {
    return kind == Carried::Swirl ? position[1] * value * value : value - level;
  }
  double strengthSlope(const Point& position, double value) const {
    return kind == Carried::Swirl ? 2 * position[1] * value : 1;
  }

  /// The residual at a node that several held patches share is divided evenly. These put each patch's flux
  /// right, by the gradient there, and sum to zero over the patches.
  std::vector<Sample> cornerSamples(int patch) const;
  /// Whether some boundary or a needle sets its level, even without a flow.
  bool anchored() const;
  /// Follows keepOwnPiece() on the space.
  void narrow(const Renumbering& places);

  Carried kind;
  double diffusivity = 0;
  double capacity = 1;  ///< What is conserved, per volume and unit of w c.
  double level = 0;     ///< Its value at rest.
  Point push{};
  std::vector<Side> sides;
  std::optional<Formula> source;
  std::vector<HeldNode> held;
  std::vector<char> isHeld;  ///< For each node.
  ValueRange given;          ///< Of the initial and the boundary values.
  double largestFlux = 0, largestSource = 0;
  /// The share of what needles release that may be due to their cells, which make them wider than their
  /// radius.
  double needleExcess = 0;

 private:
  Side sideOf(int patch) const;
  std::string keyOn(int patch) const;
  void holdPatches();
  void averageAcrossJumps(std::map<int, HeldNode>& nodes);
  void holdNeedles();
  void findLevel();
  void findExtremes();
  std::vector<double> sampleTimes(bool changing) const;

  const Case& setup_;
  const Space& space_;
  const std::vector<Boundary>& conditions_;
  std::optional<Formula> initial_;
  bool holdsAny_ = false;
};

/// Those of a case. The ones that act on the flow come first.
std::vector<ScalarData> scalarsOf(const Case& setup, const Space& space,
                                  const std::vector<Boundary>& conditions);

}  // namespace savflow
