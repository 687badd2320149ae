#include "solver/linalg/dense_front.hpp"

#include <cblas.h>

#include <algorithm>
#include <atomic>

#include "solver/base/team.hpp"
#include "solver/linalg/blas.hpp"
#include "solver/linalg/supernodes.hpp"

namespace savflow {
namespace {

// A product is cut into tiles: narrow, to spare the upper triangle, and short, to give threads even shares.
constexpr int tileColumns = Update::stripWidth, tileRows = 1024;
constexpr double flopsWorthSharing = 2e6;

/// Calls work(turn, turns) on each thread of the team, or once if there is none.
template <class Work>
void takeTurns(Team* team, const Work& work) {
  if (team == nullptr) return work(0, 1);
  team->run(team->size(), [&](int turn) { work(turn, team->size()); });
}

}  // namespace

DenseFront::DenseFront(int height, int width, std::vector<double>& workspace)
    : height_(height), width_(width), update_(height - width) {
  workspace.assign(static_cast<std::size_t>(height) * width, 0.0);
  own_ = workspace.data();
}

double DenseFront::flops(int height, int width) {
  const double all = height, rest = height - width;
  return (all * all * all - rest * rest * rest) / 3;
}

void DenseFront::eliminate(DenseFront& mirror, Team* team, const Tally& tally) {
  [[maybe_unused]] static const bool prepared = (prepareBlas(), true);
  factorColumns(mirror, 0, width_, team, tally);
  subtractProduct(mirror, 0, width_, width_, height_, team, tally);
  if (&mirror != this) mirror.subtractProduct(*this, 0, width_, width_, height_, team, tally);
}

void DenseFront::factorColumns(DenseFront& mirror, int begin, int end, Team* team, const Tally& tally) {
  if (end - begin > panelWidth) {
    const int middle = begin + ((end - begin) / 2 + panelWidth - 1) / panelWidth * panelWidth;
    factorColumns(mirror, begin, middle, team, tally);
    subtractProduct(mirror, begin, middle, middle, end, team, tally);
    if (&mirror != this) mirror.subtractProduct(*this, begin, middle, middle, end, team, tally);
    factorColumns(mirror, middle, end, team, tally);
    return;
  }
  for (int j = begin; j < end; ++j) {
    finishColumn(mirror, begin, j);
    if (&mirror != this) mirror.finishColumn(*this, begin, j);
  }
}

// Takes the columns from `begin` on off column j, and divides by the pivot.
void DenseFront::finishColumn(const DenseFront& mirror, int begin, int j) const {
  double* const target = column(j);
  const int height = height_;
  for (int k = begin; k < j; ++k) {
    const double* const source = column(k);
    const double factor = mirror.column(k)[j] * mirror.column(k)[k];
    for (int i = j; i < height; ++i) target[i] -= factor * source[i];
  }
  const double inverse = 1 / target[j];
  for (int i = j + 1; i < height; ++i) target[i] *= inverse;
}

// Columns [begin, end) -= L D U over the pivots.
void DenseFront::subtractProduct(const DenseFront& mirror, int pivotBegin, int pivotEnd, int begin, int end,
                                 Team* team, const Tally& tally) {
  const int depth = pivotEnd - pivotBegin;
  const int across = (end - begin + tileColumns - 1) / tileColumns;
  const int down = (height_ - begin + tileRows - 1) / tileRows;
  std::atomic<int> nextTile = 0;
  const auto work = [&](int) {
    std::vector<double> scaled;  // (D U)^T of the tile's columns
    int scaledFrom = -1;
    for (int tile = nextTile++; tile < across * down; tile = nextTile++) {
      const int left = begin + tile / down * tileColumns, columns = std::min(tileColumns, end - left);
      const int upper = left + tile % down * tileRows, rows = std::min(tileRows, height_ - upper);
      if (rows <= 0) continue;
      const int stride = left < width_ ? height_ : update_.stride(left - width_);
      if (scaledFrom != left) {
        scaled.resize(static_cast<std::size_t>(columns) * depth);
        for (int k = 0; k < depth; ++k) {
          const double* const source = mirror.column(pivotBegin + k);
          const double pivot = source[pivotBegin + k];
          for (int j = 0; j < columns; ++j) scaled[k * columns + j] = pivot * source[left + j];
        }
        scaledFrom = left;
      }
      cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, rows, columns, depth, -1,
                  column(pivotBegin) + upper, height_, scaled.data(), columns, 1, column(left) + upper,
                  stride);
      tally(2.0 * depth * columns * (upper == left ? rows - 0.5 * columns : rows));
    }
  };
  if (team != nullptr && 2.0 * depth * (end - begin) * (height_ - begin) > flopsWorthSharing)
    team->run(std::min(team->size(), across * down), work);
  else
    work(0);
}

void DenseFront::pack(double* panels, int lanes, Team* team) const {
  takeTurns(team, [&](int turn, int turns) {
    std::vector<double> panel(static_cast<std::size_t>(height_) * std::min(panelWidth, width_));
    for (int first = turn * panelWidth; first < width_; first += turns * panelWidth)
      packPanel(first, panels + panelStart(height_, first), lanes, panel);
  });
}

void DenseFront::packPanel(int first, double* out, int lanes, std::vector<double>& panel) const {
  const int width = std::min(panelWidth, width_ - first), height = height_ - first;
  // P L11 = I - L on the panel's columns, solved from the last column to the first.
  for (int j = width - 1; j >= 0; --j) {
    const double* const source = column(first + j) + first;
    double* const target = panel.data() + j * height;
    std::fill_n(target, j + 1, 0.0);
    for (int i = j + 1; i < height; ++i) target[i] = -source[i];
    for (int k = j + 1; k < width; ++k) {
      const double* const later = panel.data() + k * height;
      const double factor = source[k];
      for (int i = k + 1; i < height; ++i) target[i] -= factor * later[i];
    }
  }
  for (int upper = 0; upper < height; upper += lanes) {
    const int rows = std::min(lanes, height - upper);
    for (int j = 0; j < width; ++j)
      for (int i = 0; i < rows; ++i) *out++ = panel[j * height + upper + i];
  }
}

void DenseFront::add(const Update& update, std::span<const int> places, Team* team) {
  takeTurns(team, [&](int turn, int turns) {
    for (std::size_t j = turn; j < places.size(); j += turns) {
      const double* const source = update.column(static_cast<int>(j));
      double* const target = column(places[j]);
      for (std::size_t i = j; i < places.size(); ++i) target[places[i]] += source[i];
    }
  });
}

}  // namespace savflow
