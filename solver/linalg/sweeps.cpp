#include "solver/linalg/sweeps.hpp"

#include "solver/linalg/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/linalg/sweeps.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace savflow::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));

#ifndef PF
#define PF 512
#endif
// In doubles. The hardware's own prefetch stops at each page, and stumbles on the jumps between panels.
constexpr int prefetchDistance = PF;

template <int Width>
HWY_INLINE void prefetchTile(const double* tile) {
  SAVFLOW_UNROLL for (int k = 0; k < Width * lanes; k += 8) __builtin_prefetch(tile + k);
}

// In the short last tile a load runs on into the next column. That only reaches rows past the end of
// the front, which the forward sweep ignores and the backward sweep holds at zero.
template <int Width, int Sides>
HWY_INLINE void forwardPanel(const double* HWY_RESTRICT panel, int height, double* HWY_RESTRICT front,
                             std::ptrdiff_t stride) {
  Vector top[Sides][Width];
  SAVFLOW_UNROLL for (int k = 0; k < Sides; ++k) {
    SAVFLOW_UNROLL for (int j = 0; j < Width; ++j) top[k][j] = hn::Set(tag, front[k * stride + j]);
  }
  for (int row = 0; row < height; row += lanes, panel += Width * lanes) {
    const int rows = HWY_MIN(lanes, height - row);
    prefetchTile<Width>(panel + prefetchDistance);
    Vector sum[Sides];
    SAVFLOW_UNROLL for (int k = 0; k < Sides; ++k) sum[k] = hn::Load(tag, front + k * stride + row);
    SAVFLOW_UNROLL for (int j = 0; j < Width; ++j) {
      const Vector column = hn::LoadU(tag, panel + j * rows);
      SAVFLOW_UNROLL for (int k = 0; k < Sides; ++k) sum[k] = hn::MulAdd(column, top[k][j], sum[k]);
    }
    SAVFLOW_UNROLL for (int k = 0; k < Sides; ++k) hn::Store(sum[k], tag, front + k * stride + row);
  }
}

template <int Width, int Sides>
HWY_INLINE void backwardPanel(const double* HWY_RESTRICT panel, int height, double* HWY_RESTRICT front,
                              std::ptrdiff_t stride) {
  Vector sum[Sides][Width];
  SAVFLOW_UNROLL for (int k = 0; k < Sides; ++k) {
    SAVFLOW_UNROLL for (int j = 0; j < Width; ++j) sum[k][j] = hn::Zero(tag);
  }
  for (int row = (height - 1) / lanes * lanes; row >= 0; row -= lanes) {
    const int rows = HWY_MIN(lanes, height - row);
    const double* const tile = panel + static_cast<std::ptrdiff_t>(row) * Width;
    prefetchTile<Width>(tile - prefetchDistance);
    Vector x[Sides];
    SAVFLOW_UNROLL for (int k = 0; k < Sides; ++k) x[k] = hn::Load(tag, front + k * stride + row);
    SAVFLOW_UNROLL for (int j = Width - 1; j >= 0; --j) {
      const Vector column = hn::LoadU(tag, tile + j * rows);
      SAVFLOW_UNROLL for (int k = 0; k < Sides; ++k) sum[k][j] = hn::MulAdd(column, x[k], sum[k][j]);
    }
  }
  SAVFLOW_UNROLL for (int k = 0; k < Sides; ++k) {
    SAVFLOW_UNROLL for (int j = 0; j < Width; ++j) front[k * stride + j] +=
        hn::GetLane(hn::SumOfLanes(tag, sum[k][j]));
  }
}

template <bool Forward, int Sides, int Width = panelWidth>
HWY_INLINE void sweepPanel(int width, const double* panel, int height, double* front, std::ptrdiff_t stride) {
  if constexpr (Width > 1) {
    if (width < Width) return sweepPanel<Forward, Sides, Width - 1>(width, panel, height, front, stride);
  }
  if constexpr (Forward)
    forwardPanel<Width, Sides>(panel, height, front, stride);
  else
    backwardPanel<Width, Sides>(panel, height, front, stride);
}

template <int Systems>
void gather(Sweep& sweep, SupernodeRange range) {
  const Supernode& last = sweep.nodes[range.end - 1];
  const std::ptrdiff_t end = last.first + last.width;
  double* HWY_RESTRICT const swept = sweep.swept;
  for (std::ptrdiff_t column = sweep.nodes[range.begin].first; column < end; ++column) {
    const std::ptrdiff_t entry = sweep.entries[column];
    SAVFLOW_UNROLL for (int s = 0; s < Systems; ++s) hwy::CopyBytes<2 * sizeof(double)>(
        sweep.systems[s].load + 2 * entry, swept + (column * Systems + s) * 2);
  }
}

template <int Systems>
void forward(Sweep& sweep, SupernodeRange range) {
  constexpr int sides = 2 * Systems;
  double* HWY_RESTRICT const front = sweep.front;
  double* HWY_RESTRICT const swept = sweep.swept;
  const std::ptrdiff_t stride = sweep.frontStride;
  double cb[Systems] = {}, cc[Systems] = {};
  for (int index = range.begin; index < range.end; ++index) {
    const Supernode node = sweep.nodes[index];
    double* const own = swept + static_cast<std::ptrdiff_t>(node.first) * sides;
    for (int row = node.width / lanes * lanes; row < node.height; row += lanes) {
      SAVFLOW_UNROLL for (int k = 0; k < sides; ++k) hn::Store(hn::Zero(tag), tag, front + k * stride + row);
    }
    for (int j = 0; j < node.width; ++j) {
      SAVFLOW_UNROLL for (int k = 0; k < sides; ++k) front[k * stride + j] = own[j * sides + k];
    }
    const double* panel = sweep.panels + node.values;
    for (int first = 0; first < node.width; first += panelWidth) {
      sweepPanel<true, sides>(node.width - first, panel, node.height - first, front + first, stride);
      panel += panelSize(node.height - first, panelWidth);
    }
    for (int j = 0; j < node.width; ++j) {
      SAVFLOW_UNROLL for (int s = 0; s < Systems; ++s) {
        const double b = front[2 * s * stride + j], c = front[(2 * s + 1) * stride + j];
        own[j * sides + 2 * s] = b;
        own[j * sides + 2 * s + 1] = c;
        const double scaled = c * sweep.inversePivots[node.first + j];
        cb[s] += scaled * b;
        cc[s] += scaled * c;
      }
    }
    const int* const slots = sweep.slots + node.below;
    for (int row = node.width; row < node.height; ++row) {
      double* const target = swept + static_cast<std::ptrdiff_t>(slots[row - node.width]) * sides;
      SAVFLOW_UNROLL for (int k = 0; k < sides; ++k) target[k] += front[k * stride + row];
    }
  }
  for (int s = 0; s < Systems; ++s) {
    sweep.systems[s].cb += cb[s];
    sweep.systems[s].cc += cc[s];
  }
}

template <int Systems>
void backward(Sweep& sweep, SupernodeRange range) {
  double* HWY_RESTRICT const front = sweep.front;
  double* HWY_RESTRICT const solved = sweep.solved;
  const std::ptrdiff_t stride = sweep.frontStride;
  const auto systems = sweep.systems;
  for (int index = range.end - 1; index >= range.begin; --index) {
    const Supernode node = sweep.nodes[index];
    const std::ptrdiff_t start = node.first;
    SAVFLOW_UNROLL for (int s = 0; s < Systems; ++s)
        hn::Store(hn::Zero(tag), tag, front + s * stride + (node.height - 1) / lanes * lanes);
    const int* const slots = sweep.slots + node.below;
    for (int row = node.width; row < node.height; ++row) {
      const double* const source = solved + static_cast<std::ptrdiff_t>(slots[row - node.width]) * Systems;
      SAVFLOW_UNROLL for (int s = 0; s < Systems; ++s) front[s * stride + row] = source[s];
    }
    for (int j = 0; j < node.width; ++j) {
      const double* const swept = sweep.swept + (start + j) * Systems * 2;
      SAVFLOW_UNROLL for (int s = 0; s < Systems; ++s) front[s * stride + j] =
          (swept[2 * s] - systems[s].q * swept[2 * s + 1]) * sweep.inversePivots[start + j];
    }
    for (int first = (node.width - 1) / panelWidth * panelWidth; first >= 0; first -= panelWidth) {
      // The panels before this one are of full width, and each is 8 rows shorter than the last.
      const std::size_t before = static_cast<std::size_t>(first) * (node.height - (first - panelWidth) / 2);
      sweepPanel<false, Systems>(node.width - first, sweep.panels + node.values + before, node.height - first,
                                 front + first, stride);
    }
    for (int j = 0; j < node.width; ++j) {
      SAVFLOW_UNROLL for (int s = 0; s < Systems; ++s) {
        solved[(start + j) * Systems + s] = front[s * stride + j];
        systems[s].solution[sweep.entries[start + j]] = front[s * stride + j];
      }
    }
  }
}

}  // namespace

void describeSweeps(SweepKernels* kernels) {
  *kernels = {lanes, {&gather<1>, &gather<2>}, {&forward<1>, &forward<2>}, {&backward<1>, &backward<2>}};
}

}  // namespace savflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace savflow {

HWY_EXPORT(describeSweeps);

SweepKernels sweepKernels() {
  SweepKernels kernels{};
  HWY_DYNAMIC_DISPATCH(describeSweeps)(&kernels);
  return kernels;
}

}  // namespace savflow
#endif
