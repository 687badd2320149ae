#pragma once

#include <QObject>
#include <QStringList>
#include <QTimer>
#include <memory>

#include "solver/import/build_mesh.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/run/simulation.hpp"
#include "ui/worker/latest_job.hpp"

namespace savflow {

/// A mesh, with the case that it was built for and what the user wants to know of it.
struct MeshResult {
  std::shared_ptr<const Case> setup;
  std::shared_ptr<const Mesh> mesh;
  MeshQuality quality;
  CostEstimate cost;
};

/// Keeps a mesh in step with a case, in the background.
class Mesher : public QObject {
  Q_OBJECT

 public:
  enum class State { Meshing, Ready, Failed };

  Mesher();

  /// Meshes again unless the mesh would be the same. A burst of requests builds the first and the last.
  void request(std::shared_ptr<const Case> setup);
  void cancel();
  /// Drops the mesh, as when another case is opened.
  void clear();
  /// Takes a mesh that is already there, such as a checkpoint's.
  void adopt(std::shared_ptr<const Case> setup, const std::shared_ptr<const Mesh>& mesh);
  /// The user has agreed that this .geo script may run.
  void allowScript(const std::filesystem::path& file) { allowedScript_ = file; }
  Consent consentFor(const Case& setup) const {
    return {!allowedScript_.empty() && setup.mesh.file == allowedScript_};
  }

  State state() const { return state_; }
  bool busy() const { return state_ == State::Meshing || measuring_; }
  /// The last mesh that was built, which fits the case only while Ready. At first its mesh is null.
  const MeshResult& result() const { return result_; }

  /// Whether the case is 3D. Where only its mesh file can tell, that is what the last mesh was.
  bool spatial(const Case& setup) const;
  /// Its speed and length are found in the background too. Zero until then, or if nothing drives the flow.
  ReynoldsNumber reynolds(const Case& setup) const;
  /// The same, but measured on the spot, on the last mesh, if the background is behind.
  ReynoldsNumber reynoldsNow(const Case& setup) const;
  /// The boundaries of the last mesh.
  QStringList boundaryNames() const;

 Q_SIGNALS:
  void stateChanged();
  /// reynolds() is up to date.
  void measured();
  void failed(const QString& reason, const QString& key);

 private:
  void build();
  void measure();
  void enter(State state);

  std::shared_ptr<const Case> wanted_;
  std::filesystem::path allowedScript_;
  MeshResult result_;
  State state_ = State::Failed;
  QTimer quiet_;  ///< Runs for a moment after each request.
  bool waiting_ = false;
  ReynoldsNumber reynolds_;
  bool measuring_ = false;
  LatestJob job_;
};

}  // namespace savflow
