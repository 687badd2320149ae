#include "solver/mesh/mesher.hpp"

#include <cstring>
#include <type_traits>

#include "solver/case/text_file.hpp"
#include "solver/mesh/child_process.hpp"
#include "solver/mesh/limits.hpp"

namespace savflow {
namespace {

namespace fs = std::filesystem;

constexpr const char *jobFile = "job", *answerFile = "answer";

// Both ends are one build on one machine, so plain bytes will do. One list of members serves both directions.
class Archive {
 public:
  template <class Value>
  static std::string pack(Value& value) {
    Archive archive;
    archive.transfer(value);
    return std::move(archive.packed_);
  }

  template <class Value>
  static Value unpack(std::string_view bytes) {
    Archive archive;
    archive.unread_ = bytes;
    Value value;
    archive.transfer(value);
    return value;
  }

 private:
  void copy(void* data, std::size_t size) {
    if (!unread_) {
      packed_.append(static_cast<const char*>(data), size);
      return;
    }
    if (size > unread_->size())
      throw std::runtime_error("savflow-mesher is of another version. Install savflow again.");
    std::memcpy(data, unread_->data(), size);
    unread_->remove_prefix(size);
  }

  template <class... Values>
  void members(Values&... values) {
    (transfer(values), ...);
  }
  template <class Value, class = std::enable_if_t<std::is_trivially_copyable_v<Value>>>
  void transfer(Value& value) {
    copy(&value, sizeof(Value));
  }
  template <class List>
  void transferSize(List& list) {
    std::size_t size = list.size();
    transfer(size);
    list.resize(unread_ ? std::min(size, unread_->size() + 1) : size);
  }
  void transfer(std::string& text) {
    transferSize(text);
    copy(text.data(), text.size());
  }
  template <class Value>
  void transfer(std::vector<Value>& list) {
    transferSize(list);
    for (Value& value : list) transfer(value);
  }
  void transfer(fs::path& path) {
    std::string text = path;
    transfer(text);
    path = text;
  }
  void transfer(std::pair<std::string, std::string>& pair) { members(pair.first, pair.second); }
  void transfer(Shape& s) {
    members(s.name, s.kind, s.min, s.max, s.center, s.radius, s.radii, s.angle, s.points, s.code, s.chord,
            s.axis, s.length, s.bendRadius, s.file, s.scale, s.size);
  }
  void transfer(MesherJob& j) {
    members(j.task, j.domain, j.bodies, j.refinements, j.extrude, j.size, j.growth, j.periodic, j.names);
  }
  void transfer(MesherAnswer& a) {
    members(a.error, a.errorKey, a.msh, a.names, a.warnings, a.solid.bounds, a.solid.volume,
            a.solid.faceAreas, a.solid.warnings);
  }

  std::string packed_;
  std::optional<std::string_view> unread_;
};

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
  replaceFile(folder.path() / jobFile, Archive::pack(job), false);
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
  auto answer = Archive::unpack<MesherAnswer>(readFileBytes(folder.path() / answerFile, maxMeshFileBytes));
  if (!answer.error.empty()) throw InputError(answer.error, answer.errorKey);
  return answer;
}

MesherJob receiveJob() {
  return Archive::unpack<MesherJob>(readFileBytes(jobFile, maxMeshFileBytes));
}

void sendAnswer(MesherAnswer answer) {
  replaceFile(answerFile, Archive::pack(answer), false);
}

}  // namespace savflow
