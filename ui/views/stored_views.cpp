#include "ui/views/stored_views.hpp"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <algorithm>

#include "ui/common/strings.hpp"

namespace savflow {
namespace {

Quantity storedQuantity(const QJsonValue& stored) {
  for (const QuantityKind& kind : quantities())
    if (stored.toString() == toQt(kind.quantity.name)) return kind.quantity;
  // Version 0.1 stored the place in this list.
  constexpr std::array released{
      Quantity::Speed,      Quantity::VelocityX,     Quantity::VelocityY,           Quantity::VelocityZ,
      Quantity::Pressure,   Quantity::Divergence,    Quantity::PointwiseDivergence, Quantity::Vorticity,
      Quantity::QCriterion, Quantity::VelocityError, Quantity::PressureError};
  return released[std::clamp<int>(stored.toInt(), 0, released.size() - 1)];
}

}  // namespace

QByteArray storeViews(const std::vector<ViewSettings>& views) {
  QJsonArray list;
  for (const ViewSettings& view : views) {
    QJsonObject entry{{"quantity", toQt(view.quantity.name)}};
    for (const ViewSwitch& each : viewSwitches) entry[each.key] = view.*each.member;
    if (view.map) entry["map"] = colourMapNames.at(static_cast<std::size_t>(*view.map));
    list.append(entry);
  }
  return QJsonDocument(list).toJson(QJsonDocument::Compact);
}

std::vector<ViewSettings> storedViews(const QByteArray& state) {
  std::vector<ViewSettings> all;
  for (const auto& value : QJsonDocument::fromJson(state).array()) {
    const QJsonObject entry = value.toObject();
    ViewSettings& view = all.emplace_back();
    view.quantity = storedQuantity(entry["quantity"]);
    for (std::size_t map = 0; map < colourMapNames.size(); ++map)
      if (entry["map"].toString() == colourMapNames.at(map)) view.map = static_cast<ColourMap>(map);
    for (const ViewSwitch& each : viewSwitches) view.*each.member = entry[each.key].toBool(view.*each.member);
  }
  return all;
}

}  // namespace savflow
