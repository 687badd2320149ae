#pragma once

#include <cassert>
#include <cstddef>
#include <span>
#include <vector>

namespace savflow {

/// A vector whose entries lie a fixed distance apart in memory, such as one side of a load in pairs.
class Strided {
 public:
  /// Entry k is memory[k * stride].
  Strided(std::span<double> memory, std::size_t stride)
      : data_(memory.data()), size_((memory.size() + stride - 1) / stride), stride_(stride) {}
  Strided(std::span<double> memory) : Strided(memory, 1) {}
  Strided(std::vector<double>& memory) : Strided(memory, 1) {}

  std::size_t size() const { return size_; }
  double& operator[](std::size_t index) const {
    assert(index < size_);
    return data_[index * stride_];
  }

 private:
  double* data_;
  std::size_t size_, stride_;
};

}  // namespace savflow
