#include "solver/shapes/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <optional>
#include <system_error>
#include <vector>

#include "solver/base/errors.hpp"

namespace savflow {
namespace {

std::vector<std::string> childEnvironment(const std::filesystem::path& home) {
  // One thread keeps the mesh the same from run to run, and saves starting a pool.
  std::vector<std::string> variables{"HOME=" + home.string(), "TMPDIR=" + home.string(), "LC_ALL=C",
                                     "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"};
  for (const char* name :
       {"PATH", "LD_LIBRARY_PATH", "SAVFLOW_READER", "ASAN_OPTIONS", "UBSAN_OPTIONS", "TSAN_OPTIONS"})
    if (const char* value = std::getenv(name)) variables.push_back(name + ("=" + std::string(value)));
  return variables;
}

std::vector<char*> pointersTo(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t k = 0; k < words.size(); ++k) pointers[k] = words[k].data();
  return pointers;
}

// Leads a process group of its own, so that it can be killed with its children and does not take a Ctrl-C
// that is meant for its parent.
class Child {
 public:
  Child(const std::filesystem::path& program, const std::filesystem::path& folder) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
      throw std::system_error(errno, std::generic_category(), "Cannot open a pipe");
    output_ = ends[0];
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
      posix_spawn_file_actions_adddup2(&actions, ends[1], stream);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t signals;  // What this process blocks or ignores, the child must not.
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

    std::vector<std::string> arguments{program, std::to_string(getpid())},
        variables = childEnvironment(folder);
    const int error = posix_spawnp(&id_, program.c_str(), &actions, &attributes, pointersTo(arguments).data(),
                                   pointersTo(variables).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (error == 0) return;
    close(output_);
    throw std::system_error(error, std::generic_category(),
                            "Cannot start " + program.string() + ", which belongs beside this program");
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ~Child() {
    close(output_);
    kill(-id_, SIGKILL);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
  }

  // Waits a moment for output, and says whether there was any.
  bool readInto(std::string& text) {
    pollfd request{output_, POLLIN, 0};
    if (poll(&request, silent_ ? 0 : 1, silent_ ? 1 : 5) <= 0) return false;
    std::array<char, 4096> buffer{};
    const ssize_t count = read(output_, buffer.data(), buffer.size());
    silent_ = count == 0;
    if (count > 0) text.append(buffer.data(), count);
    return count > 0;
  }

  // How it failed, an empty text, or nothing while it runs. The id stays ours until the destructor reaps it.
  std::optional<std::string> outcome() const {
    siginfo_t info{};
    if (waitid(P_PID, id_, &info, WEXITED | WNOHANG | WNOWAIT) != 0)
      return errno == EINTR ? std::nullopt : std::optional("");
    if (info.si_pid == 0) return std::nullopt;
    if (info.si_code == CLD_EXITED)
      return info.si_status == 0 ? "" : "exit status " + std::to_string(info.si_status);
    if (info.si_status == SIGALRM) return "it took too long";
    return info.si_status == SIGKILL ? "killed, perhaps for want of memory" : strsignal(info.si_status);
  }

 private:
  pid_t id_ = 0;
  int output_ = -1;
  bool silent_ = false;
};

}  // namespace

PrivateFolder::PrivateFolder() {
  std::error_code unusable;
  const std::filesystem::path parent = std::filesystem::temp_directory_path(unusable);
  std::string name = std::filesystem::absolute(unusable ? "/tmp" : parent) / "savflow-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), "Cannot make the folder " + name);
  path_ = name;
}

PrivateFolder::~PrivateFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string runChild(const std::filesystem::path& program, const std::filesystem::path& folder,
                     const std::stop_token& stop, const std::function<void(std::string_view)>& onLine) {
  Child child(program, folder);
  for (std::string text; !stop.stop_requested();) {
    if (!child.readInto(text))
      if (const auto outcome = child.outcome()) return *outcome;
    for (std::size_t end = 0; (end = text.find('\n')) != std::string::npos; text.erase(0, end + 1))
      onLine(std::string_view(text).substr(0, end));
  }
  throw Cancelled();
}

}  // namespace savflow
