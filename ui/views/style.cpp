#include "ui/views/style.hpp"

#include <QPalette>
#include <QRegularExpression>
#include <algorithm>
#include <span>

namespace savflow {
namespace {

constexpr std::array<QRgb, 11> viridis{0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c,
                                       0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725};
constexpr std::array<QRgb, 9> coolToWarm{0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd,
                                         0xf5c4ad, 0xf49a7b, 0xde604d, 0xb40426};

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

Theme::Theme(bool isDark)
    : dark(isDark),
      background(dark ? 0x1c1f24 : 0xffffff),
      ink(dark ? 0xe4e7eb : 0x1f252d),
      faintInk(dark ? 0xa3abb5 : 0x59626e),
      grid(dark ? 0x343941 : 0xe6e9ed),
      fluid(dark ? 0x27303c : 0xeef4fb),
      meshLine(dark ? 0x5d7189 : 0x93a9c2),
      solid(dark ? 0x8b929c : 0xb9bec6),
      accent(dark ? 0xff6ec7 : 0xe0218a) {}

Theme::Theme(const QPalette& palette) : Theme(palette.color(QPalette::Window).lightness() < 128) {}

QColor withAlpha(QColor colour, int alpha) {
  colour.setAlpha(alpha);
  return colour;
}

QColor mapColour(ColourMap map, double shade) {
  const auto stops = map == ColourMap::Sequential ? std::span<const QRgb>(viridis) : coolToWarm;
  const double at = std::clamp(shade, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(at), stops.size() - 2);
  const auto mix = [&](int (*channel)(QRgb)) {
    return qRound(std::lerp(channel(stops[below]), channel(stops[below + 1]), at - below));
  };
  return {mix(qRed), mix(qGreen), mix(qBlue)};
}

QColor inkOn(ColourMap map) {
  return map == ColourMap::Sequential ? 0xffffff : 0x20242a;
}

ColourMap colourMapOf(Quantity quantity, int dimension) {
  const bool magnitude = quantity == Quantity::Speed || quantity == Quantity::VelocityError ||
                         (quantity == Quantity::Vorticity && dimension == 3);
  return magnitude ? ColourMap::Sequential : ColourMap::Diverging;
}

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

BoundaryType boundaryType(const Case& setup, const std::string& boundary) {
  if (const auto found = setup.boundaries.find(boundary); found != setup.boundaries.end())
    return found->second.type;
  for (const auto& [name, other] : setup.boundaries)
    if (other.type == BoundaryType::Periodic && other.partner == boundary) return BoundaryType::Periodic;
  return BoundaryType::Wall;
}

bool isOpening(BoundaryType type) {
  return type == BoundaryType::Velocity || type == BoundaryType::Outflow || type == BoundaryType::Pressure;
}

BoundaryLook boundaryLook(const Case& setup, const std::string& boundary) {
  switch (boundaryType(setup, boundary)) {
    case BoundaryType::Velocity:
      return BoundaryLook::Inflow;
    case BoundaryType::Outflow:
      return BoundaryLook::Outflow;
    case BoundaryType::Pressure:
      return BoundaryLook::Pressure;
    case BoundaryType::Slip:
      return BoundaryLook::Slip;
    case BoundaryType::Periodic:
      return BoundaryLook::Periodic;
    case BoundaryType::Wall:
      break;
  }
  const auto wall = setup.boundaries.find(boundary);
  const bool moves =
      wall != setup.boundaries.end() && (wall->second.omega != 0 || !wall->second.value.empty());
  return moves ? BoundaryLook::MovingWall : BoundaryLook::Wall;
}

QColor boundaryColour(BoundaryLook look, bool dark) {
  constexpr std::array<QRgb, 7> onLight{0x3d444d, 0x0a72d0, 0xe8590c, 0xc99700, 0x0f9d6b, 0x8e55d6, 0x0fb5c9};
  constexpr std::array<QRgb, 7> onDark{0xc3c9d1, 0x4dabf7, 0xff8a4c, 0xf5d442, 0x38d39f, 0xbb92f5, 0x66e8f5};
  return (dark ? onDark : onLight).at(static_cast<std::size_t>(look));
}

QString legendName(BoundaryLook look) {
  constexpr std::array names{"Wall", "Inflow", "Outflow", "Pressure", "Slip", "Periodic", "Moving wall"};
  return names.at(static_cast<std::size_t>(look));
}

double roundStep(double least) {
  const double decade = std::pow(10.0, std::floor(std::log10(least)));
  for (const double step : {1.0, 2.0, 5.0})
    if (step * decade >= least * (1 - 1e-9)) return step * decade;
  return 10 * decade;
}

double roundedTo(double value, double step) {
  return QString::number(std::round(value / step) * step, 'g', 14).toDouble() + 0.0;
}

std::vector<double> ticks(double low, double high, double leastStep) {
  std::vector<double> values;
  const double step = roundStep(leastStep);
  const double first = std::ceil(low / step - 1e-9), count = std::floor(high / step + 1e-9) - first + 1;
  if (!(count < 1000)) return values;
  for (int i = 0; i < count; ++i) values.push_back((first + i) * step + 0.0);
  return values;
}

QString numberText(double value, int digits) {
  QString text = QString::number(value + 0.0, 'g', digits);
  if (value != 0 && std::abs(value) < 1e-3 && !text.contains('e'))
    text = QString::number(value, 'e', digits - 1).remove(QRegularExpression(R"(\.?0+(?=e))"));
  return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").replace('-', u'−');
}

QString tickText(double value, double step) {
  if (value == 0) return "0";
  const double magnitude = std::floor(std::log10(std::abs(value)) + 1e-9);
  const int digits = static_cast<int>(magnitude - std::floor(std::log10(step) + 1e-9)) + 1;
  return numberText(value, std::clamp(digits, magnitude < 5 ? 5 : 1, 15));
}

}  // namespace savflow
