#pragma once

#include <filesystem>
#include <memory>

#include "solver/output/summary_json.hpp"
#include "solver/run/simulation.hpp"

namespace savflow {

/// The run loop that the window and the command line share: a Simulation, and the files that it leaves.
/// One thread at a time may use it. On a cluster every rank must make the same calls.
class Run {
 public:
  /// `setupSeconds` is what the mesh and the simulation took to make, for the summary.
  explicit Run(Simulation simulation, double setupSeconds = 0);
  ~Run();

  /// From now on keeps fields.pvd, history.csv, summary.json and the checkpoint in `folder`; with
  /// `resume` it goes on with the files that are there. Throws InputError if it may not write there.
  void record(const std::filesystem::path& folder, bool resume = false);
  void stopRecording();

  /// Steps for about `seconds` on the clock, at least once unless finished, and writes what falls due:
  /// everything, once finished. It returns early if `progress` asks it to stop, and after each
  /// iteration of a steady solve.
  /// If writing fails it throws std::runtime_error; the simulation is whole, and can go on or record
  /// elsewhere.
  void advance(double seconds, const Progress& progress = {});

  /// Goes on with another simulation that was started from this one's saved state.
  void replace(Simulation simulation);

  /// As Simulation::adjust().
  bool adjust(const Case& setup);

  /// Brings every file up to date, the checkpoint too. The status is "interrupted" unless finished.
  void flush();

  const Simulation& simulation() const;
  /// Mean time of a step on the clock, with history and without VTU files.
  double millisecondsPerStep() const;
  /// What summary.json says, or would say. It has the errors once the run is finished.
  RunReport report() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace savflow
