#include "ui/common/quantities.hpp"

namespace savflow {
namespace {

struct Words {
  const char *name, *symbol, *unit, *help;
};

Words words(Quantity quantity) {
  switch (quantity) {
    case Quantity::Speed:
      return {"Velocity", "|u|", "m/s", "The speed of the flow."};
    case Quantity::VelocityX:
      return {"x-velocity", "u", "m/s", "The velocity along x. It is negative where the flow turns back."};
    case Quantity::VelocityY:
      return {"y-velocity", "v", "m/s", "The velocity along y."};
    case Quantity::VelocityZ:
      return {"z-velocity", "w", "m/s", "The velocity along z."};
    case Quantity::Pressure:
      return {"Pressure", "p", "Pa", "The pressure, times the density."};
    case Quantity::Divergence:
      return {"Divergence", "∇·u", "1/s", "The constrained divergence, which ε, β and s control."};
    case Quantity::PointwiseDivergence:
      return {"Pointwise divergence", "∇·u", "1/s", "The divergence at each point, which the mesh controls."};
    case Quantity::Vorticity:
      return {"Vorticity", "ω", "1/s", "How fast the fluid spins: anticlockwise in 2D, the magnitude in 3D."};
    case Quantity::QCriterion:
      return {"Q-criterion", "Q", "1/s²", "Positive where rotation outweighs strain, as in a vortex."};
    case Quantity::VelocityError:
      return {"Velocity error", "|Δu|", "m/s", "The distance from the case's exact velocity."};
    case Quantity::PressureError:
      return {"Pressure error", "Δp", "Pa", "The pressure less the case's exact one, without its mean."};
  }
  return {"", "", "", ""};
}

}  // namespace

QString quantityName(Quantity quantity) {
  return words(quantity).name;
}

QString quantitySymbol(Quantity quantity) {
  return words(quantity).symbol;
}

QString quantityUnit(Quantity quantity) {
  return words(quantity).unit;
}

QString quantityHelp(Quantity quantity) {
  return words(quantity).help;
}

}  // namespace savflow
