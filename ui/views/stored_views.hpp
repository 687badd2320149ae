#pragma once

#include <QByteArray>
#include <vector>

#include "ui/render/view_settings.hpp"

// The views as the user's settings keep them. Locked ranges are left out, since they belong to one flow.
namespace savflow {

QByteArray storeViews(const std::vector<ViewSettings>& views);
/// Reads what any release stored. Empty if it cannot be read.
std::vector<ViewSettings> storedViews(const QByteArray& state);

}  // namespace savflow
