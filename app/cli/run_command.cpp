#include <cmath>
#include <cstdlib>
#include <set>

#include "app/cli/commands.hpp"
#include "solver/base/memory.hpp"
#include "solver/base/stopwatch.hpp"
#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/case/queries.hpp"
#include "solver/cluster/join_cluster.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/results_writer.hpp"
#include "solver/run/run.hpp"
#include "solver/solution/carried_results.hpp"
#include "solver/solution/error_remark.hpp"
#include "solver/solution/through_flow.hpp"

namespace savflow::cli {
namespace {

namespace fs = std::filesystem;

std::string placeText(const Case& setup, double time) {
  return (solvesSteady(setup) ? "iteration " : "t = ") + roundedText(time, 6);
}

std::string resultText(const Case& setup, const Summary& summary) {
  std::string text = (summary.steady ? "Steady at t = " : "t = ") + roundedText(summary.time, 6) + " after " +
                     std::to_string(summary.steps) + " steps: kinetic energy " +
                     roundedText(summary.kineticEnergy, 6) + ", q " + roundedText(summary.q, 6) + "\n";
  if (solvesSteady(setup))
    text = (summary.steady ? "Steady after " : "Not steady after ") + std::to_string(summary.steps) +
           " iterations: kinetic energy " +
           textWithError(summary.kineticEnergy, summary.value("whole", "flow", "kinetic_energy_error"), 6) +
           "\n";
  if (summary.stability) {
    text += summary.stability->stable ? "It is stable.\n" : "It is UNSTABLE.\n";
    if (summary.stability->axisymmetricOnly) text += "That covers axisymmetric modes only.\n";
    for (const Stability::Mode& mode : summary.stability->modes)
      text += "  mode: growth " + roundedText(mode.growth) + ", frequency " + roundedText(mode.frequency) +
              (mode.estimate ? " (an estimate)\n" : "\n");
  }
  const auto add = [&](const std::string& label, std::optional<double> value,
                       std::optional<double> error = {}) {
    if (value) text += label + textWithError(*value, error, 5);
  };
  for (const ForceSummary& force : summary.forces) {
    const auto reading = [&](const std::string& key) { return summary.values("forces", force.name, key); };
    const auto addReading = [&](const std::string& label, const std::string& key) {
      const std::vector<double> values = reading(key), errors = reading(key + "_error");
      for (std::size_t k = 0; k < values.size(); ++k)
        add(k == 0 ? label : " ", values[k], k < errors.size() ? std::optional(errors[k]) : std::nullopt);
    };
    addReading(force.name + ": Cd ", "cd");
    for (const auto& [label, key] : {std::pair{", Cl ", "cl"},
                                     {", max Cd ", "cd_max"},
                                     {", max Cl ", "cl_max"},
                                     {", St ", "strouhal"},
                                     {", torque ", "torque"}})
      if (!setup.geometry.axisymmetric || (key == std::string_view("torque") && hasSwirl(setup)))
        addReading(label, key);
    text += '\n';
    const std::vector<double> interval = reading("mean_interval");
    if (interval.empty() || summary.steady) continue;
    text += "  from t = " + roundedText(interval[0]) + " to " + roundedText(interval[1]);
    for (const auto& [label, key] :
         {std::pair{": mean Cd ", "cd_mean"}, {", mean Cl ", "cl_mean"}, {", r.m.s. Cl ", "cl_rms"}})
      addReading(label, key);
    text += '\n';
  }
  for (const Reading& reading : summary.readings)
    if (reading.group == "refinement" && reading.key == "error" && !reading.values.empty())
      text += "On " + exactText(summary.value("refinement", reading.owner, "cells").value_or(0)) +
              " cells: within " + roundedText(100 * reading.values.front(), 2) + " %\n";
  const ThroughFlow flow = throughFlow(setup, summary);
  for (const ThroughFlow::Opening& opening : flow.openings)
    text += opening.name + ": flow rate " +
            textWithError(std::abs(opening.flowRate), opening.flowRateError, 5) +
            (opening.flowRate < 0 ? " in" : " out") +
            (opening.share < 0.9995 ? " (" + roundedText(100 * opening.share, 3) + " %)" : "") +
            ", mean pressure " + textWithError(opening.pressure, opening.pressureError, 7) + '\n';
  if (flow.pressureDrop)
    text += "Pressure drop " + textWithError(*flow.pressureDrop, flow.pressureDropError, 5) + '\n';
  for (const CarriedResult& result : carriedResults(setup, summary))
    text += (result.boundary.empty() ? "" : result.boundary + ": ") + result.label + ' ' +
            textWithError(result.value, result.error, 5) + (result.unit.empty() ? "" : " ") +
            std::string(result.unit) + '\n';
  text += std::string(errorRemark(setup, summary)) + '\n';
  add("Largest velocity error ", summary.errors.velocityMax);
  add(summary.errors.velocityMax ? ", L2 pressure error " : "L2 pressure error ", summary.errors.pressureL2);
  return text.ends_with('\n') ? text : text + '\n';
}

class RunCommand {
 public:
  RunCommand(const Arguments& arguments, Console& console)
      : arguments_(arguments),
        console_(console),
        solver_(arguments.solver),
        folder_(arguments.out.empty() ? fs::path(arguments.input.stem().string() + "-results")
                                      : arguments.out) {
    solver_.cluster = joinCluster();
    ranks_ = Ranks(solver_.cluster.get());
    console_.silent = !ranks_.isFirst();
  }

  /// Faults are handled while the run lives: it has a state to keep, and one rank cannot end it alone.
  ExitStatus execute() {
    try {
      start();
      advanceToEnd(*run_);
      run_->flush();
      return conclude(run_->report());
    } catch (const std::exception& error) {
      Failure failure = currentFailure();
      // A state is spread over the ranks, so only all of them together can keep it.
      if (hasStarted_ && (!ranks_.onCluster() || dynamic_cast<const SharedError*>(&error) != nullptr))
        failure.message += "\n" + rescue(*run_);
      if (ranks_.count() > 1) solver_.cluster->abort(failure.message, static_cast<int>(failure.status));
      console_.say(failure.message);
      return failure.status;
    }
  }

 private:
  void start() {
    Simulation simulation = prepare(readCase(arguments_.input, arguments_.overrides));
    run_.emplace(std::move(simulation), sinceLaunch_.seconds());
    run_->record(folder_, arguments_.resume);
    hasStarted_ = true;
    if (ranks_.onCluster()) releaseFreeMemory();
    const Summary initial = run_->report().summary;
    console_.say(std::to_string(initial.cells) + " cells, " + std::to_string(initial.unknowns) + " unknowns" +
                 (ranks_.count() > 1 ? " on " + std::to_string(ranks_.count()) + " ranks" : "") +
                 (initial.linearIterations ? ", iterative solver" : ", direct solver") + ", set up in " +
                 roundedText(sinceLaunch_.seconds(), 2) + " s.");
  }

  /// A folder without results is what a run leaves that was killed while it set up.
  std::optional<SavedState> savedState() const {
    std::error_code ignored;
    const bool exists = fs::exists(folder_ / checkpointName, ignored);
    if (!arguments_.resume) {
      if (exists) console_.say("Replacing the earlier results in " + inQuotes(folder_.string()) + ".");
      return std::nullopt;
    }
    if (exists) return readCheckpoint(folder_);
    if (!fs::is_directory(folder_, ignored) || isResultsFolder(folder_))
      throw InputError("There is no checkpoint in " + inQuotes(folder_.string()) +
                       ". Give the folder of the earlier run with --out, or leave out --resume.");
    console_.say("There is no checkpoint in " + inQuotes(folder_.string()) + " yet: starting at t = 0.");
    return std::nullopt;
  }

  Simulation prepare(const Case& setup) {
    const std::optional<SavedState> saved = savedState();
    std::error_code ignored;
    const bool folderIsNew = ranks_.isFirst() && !fs::exists(folder_, ignored);
    if (ranks_.isFirst()) prepareResultsFolder(folder_);
    try {
      Progress progress = console_.progress();
      if (solver_.cluster) progress.stop = {};  // One rank must not leave the set-up alone.
      const std::shared_ptr<const Mesh> mesh =
          saved && sameMesh(*saved->setup, setup)
              ? saved->mesh
              : std::make_shared<const Mesh>(buildMesh(setup, progress, arguments_.consent));
      for (const std::string& warning : mesh->warnings) warn(warning);
      if (!saved) return Simulation(setup, mesh, solver_, progress);
      Simulation simulation(setup, mesh, *saved, solver_, progress);
      console_.say(
          "Resuming at " + placeText(setup, simulation.time()) +
          (samePast(*saved->setup, setup) ? "." : ". The case has changed, and applies from here on."));
      return simulation;
    } catch (const InputError& error) {
      if (folderIsNew) fs::remove(folder_, ignored);
      throw placedInFile(error, arguments_.input, arguments_.overrides);
    }
  }

  void warn(const std::string& message, bool unreliable = false) {
    if (told_.insert(message).second) console_.say((unreliable ? "Unreliable: " : "Warning: ") + message);
  }

  void tell(const std::vector<Notice>& notices) {
    for (const Notice& notice : notices) {
      const bool isNew = !told_.contains(notice.message);
      warn(notice.message, notice.severity == Notice::Severity::Unreliable);
      std::string flags;
      for (const std::string& assignment : notice.mend) flags += " --set " + assignment;
      if (isNew && !flags.empty()) console_.say("  " + notice.mendLabel + ":" + flags);
    }
  }

  void advanceToEnd(Run& run) {
    const Simulation& simulation = run.simulation();
    const Stopwatch stopwatch;
    const double doneAtStart = simulation.fractionDone();
    tell(simulation.notices());
    try {
      while (!simulation.finished() && !ranks_.any(console_.interrupted())) {
        run.advance(0.2, console_.progress());
        tell(simulation.notices());
        const double done = simulation.fractionDone();
        // Neither knows how far it has to go.
        const bool openEnded = solvesSteady(simulation.setup()) || simulation.setup().solve.accuracy;
        if (openEnded) console_.status(simulation.status());
        if (done <= doneAtStart || openEnded) continue;
        console_.status(simulation.status() + ", " + roundedText(run.millisecondsPerStep(), 3) +
                        " ms a step, " +
                        durationText(stopwatch.seconds() * (1 - done) / (done - doneAtStart)) + " left");
      }
    } catch (const Cancelled&) {
      // The simulation is whole, and gets its checkpoint.
    }
  }

  /// Keeps the present state in the run's own folder if that still works, or else in a temporary one.
  std::string rescue(Run& run) const {
    run.stopRecording();
    const auto keepIn = [&](const fs::path& folder) {
      try {
        ResultsWriter(folder, true, ranks_)
            .writeState(run.simulation().savePiece(), run.simulation().piece());
        return true;
      } catch (const std::exception&) {
        return false;
      }
    };
    const auto kept = [&](const fs::path& folder) {
      return "The state at t = " + roundedText(run.simulation().time(), 6) + " is kept in " +
             inQuotes(folder.string()) + ". Mend the cause, and go on with --resume and that as --out.";
    };
    if (keepIn(folder_)) return kept(folder_);
    std::error_code ignored;
    std::string spare = (fs::temp_directory_path(ignored) / "savflow-rescued-XXXXXX").string();
    if (ranks_.any(ranks_.isFirst() && ::mkdtemp(spare.data()) != nullptr)) {
      if (keepIn(spare)) return kept(spare);
      if (ranks_.isFirst()) fs::remove_all(spare, ignored);
    }
    return "The last checkpoint in " + inQuotes(folder_.string()) +
           " is whole. Mend the cause, and go on with --resume.";
  }

  ExitStatus conclude(const RunReport& report) {
    tell(report.summary.notices);
    if (!report.finished) {
      console_.say("Interrupted at " + placeText(run_->simulation().setup(), report.summary.time) +
                   ", with a checkpoint in " + inQuotes(folder_.string()) + ". Go on with --resume.");
      return ExitStatus::Interrupted;
    }
    console_.print(resultText(run_->simulation().setup(), report.summary));
    console_.say(
        (report.summary.unreliable ? "The results are UNRELIABLE. They are in " : "The results are in ") +
        inQuotes(folder_.string()) + ".");
    return report.summary.unreliable ? ExitStatus::Unreliable : ExitStatus::Done;
  }

  const Arguments& arguments_;
  Console& console_;
  Stopwatch sinceLaunch_;
  SolverOptions solver_;
  Ranks ranks_;
  fs::path folder_;
  std::optional<Run> run_;
  bool hasStarted_ = false;
  std::set<std::string> told_;
};

}  // namespace

ExitStatus runCommand(const Arguments& arguments, Console& console) {
  return RunCommand(arguments, console).execute();
}

}  // namespace savflow::cli
