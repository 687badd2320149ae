#include "solver/cluster/mpi_cluster.hpp"
#include "solver/linalg/blas.hpp"

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <numeric>
#include <thread>

namespace savflow {
namespace {

class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    // Open MPI would follow our one message with a banner of its own.
    setenv("OMPI_MCA_orte_execute_quiet", "1", 0);
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &ranksOnMachine_);
    MPI_Comm_free(&machine);
    prepareBlas();
  }
  ~MpiCluster() override { MPI_Finalize(); }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int ranksOnMachine() const override { return ranksOnMachine_; }

  void sum(std::span<double> values) override { reduce(values, MPI_SUM); }
  void max(std::span<double> values) override { reduce(values, MPI_MAX); }

  std::vector<double> gather(std::span<const double> values, bool toAll) override {
    const auto own = static_cast<int>(values.size());
    std::vector<int> counts(size_), starts(size_ + 1);
    MPI_Allgather(&own, 1, MPI_INT, counts.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
    std::vector<double> all(toAll || rank_ == 0 ? starts.back() : 0);
    if (toAll)
      MPI_Allgatherv(values.data(), own, MPI_DOUBLE, all.data(), counts.data(), starts.data(), MPI_DOUBLE,
                     MPI_COMM_WORLD);
    else
      MPI_Gatherv(values.data(), own, MPI_DOUBLE, all.data(), counts.data(), starts.data(), MPI_DOUBLE, 0,
                  MPI_COMM_WORLD);
    return all;
  }

  // Most faults strike all ranks alike. Each waits for those before it, whose abort then ends it unheard.
  [[noreturn]] void abort(const std::string& message, int status) override {
    if (rank_ > 0) std::this_thread::sleep_for(std::chrono::seconds(2 + 2 * std::min(rank_, 8)));
    std::cerr << message + (rank_ > 0 ? " (on rank " + std::to_string(rank_) + ")\n" : "\n") << std::flush;
    MPI_Abort(MPI_COMM_WORLD, status);
    std::_Exit(status);
  }

 private:
  static void reduce(std::span<double> values, MPI_Op operation) {
    if (!values.empty())
      MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation,
                    MPI_COMM_WORLD);
  }

  int rank_ = 0, size_ = 1, ranksOnMachine_ = 1;
};

}  // namespace

std::shared_ptr<Cluster> makeMpiCluster() {
  return std::make_shared<MpiCluster>();
}

}  // namespace savflow
