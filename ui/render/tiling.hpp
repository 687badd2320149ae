#pragma once

#include <QRect>
#include <vector>

namespace savflow {

/// Shares `room` among views of something with the proportions of `content`, so that they show it largest and
/// leave no tile empty. Each tile loses `trim` to its controls and its colour bar. Unless they must be
/// `equal`, the first may be larger than the others.
std::vector<QRect> tiles(int count, const QRect& room, QSizeF content, QSize trim, bool equal = false);

}  // namespace savflow
