// Gathers and scatters from narrow loads and shuffles, which beat the processors' own gather instructions
// and a detour through memory. Highway compiles this once per instruction set, hence the unusual guard.
#if defined(SAVFLOW_SIMD_MOVES) == defined(HWY_TARGET_TOGGLE)
#ifdef SAVFLOW_SIMD_MOVES
#undef SAVFLOW_SIMD_MOVES
#else
#define SAVFLOW_SIMD_MOVES
#endif

#include <hwy/highway.h>

#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace savflow::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));

/// Fills a vector with runs of `Run` doubles. The run for lane i starts at base[Scale * index[i]].
template <int Run, int Scale, class Part>
HWY_INLINE hn::Vec<Part> loadRuns(Part part, const double* base, const int* index) {
  constexpr int count = hn::MaxLanes(Part());
  if constexpr (count <= Run) {
    return hn::LoadU(part, base + static_cast<std::ptrdiff_t>(*index) * Scale);
  } else {
    constexpr hn::Half<Part> half;
    return Combine(part, loadRuns<Run, Scale>(half, base, index + count / 2),
                   loadRuns<Run, Scale>(half, base, index));
  }
}

/// The reverse for runs of two, which are added. Indices may repeat.
template <int Scale, class Part>
HWY_INLINE void addPairs(Part part, hn::Vec<Part> values, double* base, const int* index) {
  constexpr int count = hn::MaxLanes(Part());
  if constexpr (count <= 2) {
    double* const target = base + static_cast<std::ptrdiff_t>(*index) * Scale;
    hn::StoreU(hn::Add(values, hn::LoadU(part, target)), part, target);
  } else {
    constexpr hn::Half<Part> half;
    addPairs<Scale>(half, LowerHalf(half, values), base, index);
    addPairs<Scale>(half, UpperHalf(half, values), base, index + count / 2);
  }
}

/// out[k][lane] = base[Scale * index[lane] + k]
template <int Scale, int Count>
HWY_INLINE void gather(const double* base, const int* index, Vector (&out)[Count]) {
  constexpr int paired = lanes > 1 ? Count / 2 * 2 : 0;
#if HWY_TARGET != HWY_SCALAR
  SAVFLOW_UNROLL for (int k = 0; k < paired; k += 2) {
    const Vector even = loadRuns<2, Scale>(tag, base + k, index),
                 odd = loadRuns<2, Scale>(tag, base + k, index + 1);
    out[k] = hn::InterleaveLower(tag, even, odd);
    out[k + 1] = hn::InterleaveUpper(tag, even, odd);
  }
#endif
  SAVFLOW_UNROLL for (int k = paired; k < Count; ++k) out[k] = loadRuns<1, Scale>(tag, base + k, index);
}

/// base[Scale * index[lane]] += first[lane], and the double after it += second[lane]
template <int Scale>
HWY_INLINE void scatterAdd(Vector first, Vector second, double* base, const int* index) {
#if HWY_TARGET == HWY_SCALAR
  addPairs<Scale>(tag, first, base, index);
  addPairs<Scale>(tag, second, base + 1, index);
#else
  addPairs<Scale>(tag, hn::InterleaveLower(tag, first, second), base, index);
  addPairs<Scale>(tag, hn::InterleaveUpper(tag, first, second), base, index + 1);
#endif
}

}  // namespace savflow::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
