#include "ui/render/tiling.hpp"

#include <algorithm>

namespace savflow {
namespace {

std::vector<QRect> grid(int count, int columns, const QRect& room) {
  const int rows = (count + columns - 1) / columns;
  const QSize tile(room.width() / columns, room.height() / rows);
  std::vector<QRect> found(count);
  for (int i = 0; i < count; ++i)
    found[i] = {room.topLeft() + QPoint(i % columns * tile.width(), i / columns * tile.height()), tile};
  return found;
}

/// The first across the top, and the others in a row under it.
std::vector<QRect> firstOnTop(int count, const QRect& room, QSizeF content, QSize trim) {
  const auto heightFor = [&](int columns) {
    return std::max(1.0 * room.width() / columns - trim.width(), 1.0) * content.height() / content.width() +
           trim.height();
  };
  const int top = qRound(room.height() * heightFor(1) / (heightFor(1) + heightFor(count - 1)));
  std::vector<QRect> found = grid(count - 1, count - 1, room.adjusted(0, top, 0, 0));
  found.insert(found.begin(), {room.topLeft(), QSize(room.width(), top)});
  return found;
}

QRect mirrored(const QRect& r) {
  return {r.y(), r.x(), r.height(), r.width()};
}

}  // namespace

std::vector<QRect> tiles(int count, const QRect& room, QSizeF content, QSize trim, bool equal) {
  std::vector<std::vector<QRect>> candidates;
  for (int columns = 1; columns <= count; ++columns)
    if (count % columns == 0) candidates.push_back(grid(count, columns, room));
  if (count > 2 && !equal) {
    candidates.push_back(firstOnTop(count, room, content, trim));
    candidates.push_back(firstOnTop(count, mirrored(room), content.transposed(), trim.transposed()));
    for (QRect& tile : candidates.back()) tile = mirrored(tile);
  }
  return std::ranges::max(candidates, {}, [&](const std::vector<QRect>& candidate) {
    double scales = 0;
    for (const QRect& tile : candidate)
      scales += std::min((tile.width() - trim.width()) / content.width(),
                         (tile.height() - trim.height()) / content.height());
    return scales;
  });
}

}  // namespace savflow
