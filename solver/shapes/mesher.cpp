#include "solver/shapes/mesher.hpp"

#include <algorithm>
#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>
#include <concepts>
#include <sstream>

#include "solver/base/encoding.hpp"
#include "solver/base/files.hpp"
#include "solver/case/keys.hpp"
#include "solver/mesh/limits.hpp"
#include "solver/shapes/child_process.hpp"

namespace cereal {

template <class Archive, std::same_as<std::filesystem::path> Path>
std::string save_minimal(const Archive& /*archive*/, const Path& path) {
  return path;
}

template <class Archive>
void load_minimal(const Archive& /*archive*/, std::filesystem::path& path, const std::string& text) {
  path = text;
}

}  // namespace cereal

namespace savflow {

template <class Archive>
void serialize(Archive& archive, Shape& shape) {
  const auto choice = [&](const ChoiceSlot& slot) {
    int index = slot.get();
    archive(index);
    slot.set(index);
  };
  for (const Key& key : keysOf(shape))
    std::visit(Overloaded{choice, [&](const FormulaSlot& slot) { archive(*slot.text); },
                          [&](auto* value) { archive(*value); }},
               key.slot);
}

template <class Archive>
void serialize(Archive& archive, MesherJob& j) {
  archive(j.task, j.domain, j.bodies, j.refinements, j.extrude, j.size, j.growth, j.periodic, j.names);
}

template <class Archive>
void serialize(Archive& archive, MesherAnswer& a) {
  archive(a.error, a.errorKey, a.msh, a.names, a.warnings, a.solid.bounds.min, a.solid.bounds.max,
          a.solid.volume, a.solid.faceAreas, a.solid.warnings);
}

namespace {

namespace fs = std::filesystem;

constexpr const char *jobFile = "job", *answerFile = "answer";

// Both ends are one build on one machine, so plain bytes will do.
template <class Message>
void send(const Message& message, const fs::path& file) {
  std::ostringstream bytes;
  cereal::BinaryOutputArchive{bytes}(message);
  replaceFile(file, bytes.view(), false);
}

template <class Message>
Message receive(const fs::path& file) {
  std::istringstream bytes(readFileBytes(file, maxMeshFileBytes));
  Message message;
  try {
    cereal::BinaryInputArchive{bytes}(message);
  } catch (const cereal::Exception&) {
    throw std::runtime_error("savflow-mesher is of another version. Install savflow again.");
  }
  return message;
}

fs::path mesherProgram() {
  if (const char* chosen = std::getenv("SAVFLOW_MESHER"); chosen != nullptr && *chosen != 0)
    return fs::absolute(chosen);
  const fs::path here = fs::read_symlink("/proc/self/exe").parent_path();
  for (const char* folder : {".", "../bin"})
    if (fs::path program = here / folder / "savflow-mesher"; fs::exists(program)) return program;
  // A program that links the installed solver library lies anywhere.
  return "savflow-mesher";
}

}  // namespace

MesherAnswer runMesher(MesherJob job, const Progress& progress) {
  std::string stage = job.task == MesherJob::Task::DescribeSolid ? "Reading the solid" : "Meshing", lastWords;
  progress.update(stage);
  const auto anchor = [](Shape& shape) {
    shape.file = shape.file.empty() ? shape.file : fs::absolute(shape.file);
  };
  anchor(job.domain);
  std::ranges::for_each(job.bodies, anchor);

  const PrivateFolder folder;
  send(job, folder.path() / jobFile);
  const std::string failure =
      runChild(mesherProgram(), folder.path(), progress.stop, [&](std::string_view line) {
        if (line.starts_with(mesherStagePrefix))
          progress.update(line.substr(mesherStagePrefix.size()));
        else if (!line.empty())
          lastWords = decodeText(line.substr(0, 200));
      });
  if (!failure.empty() || !fs::exists(folder.path() / answerFile))
    throw InputError("The mesher crashed (" + (failure.empty() ? "it gave no answer" : failure) +
                         (lastWords.empty() ? "" : "; " + lastWords) +
                         "). Try other mesh sizes, or move shapes that barely touch.",
                     "mesh");
  auto answer = receive<MesherAnswer>(folder.path() / answerFile);
  if (!answer.error.empty()) throw InputError(answer.error, answer.errorKey);
  return answer;
}

MesherJob receiveJob() {
  return receive<MesherJob>(jobFile);
}

void sendAnswer(const MesherAnswer& answer) {
  send(answer, answerFile);
}

}  // namespace savflow
