#include "app/cli/console.hpp"

#include <pthread.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

namespace savflow::cli {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

sigset_t stopSignals() {
  sigset_t signals;
  ::sigemptyset(&signals);
  // SIGUSR1 is the one that mpirun passes on without a deadline.
  for (const int number : {SIGINT, SIGTERM, SIGUSR1}) ::sigaddset(&signals, number);
  struct sigaction hangUp {};
  ::sigaction(SIGHUP, nullptr, &hangUp);
  if (hangUp.sa_handler != SIG_IGN) ::sigaddset(&signals, SIGHUP);  // nohup still holds.
  return signals;
}

// A handler would not do: METIS swaps SIGTERM's for its own, and puts it back good for one signal only. So
// every thread blocks these signals, and one waits for them. The mask is set before any library starts,
// since OpenBLAS makes its threads then, and they have to inherit it.
void blockStopSignals() {
  const sigset_t signals = stopSignals();
  ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}
[[gnu::used, gnu::section(".preinit_array")]] void (*const beforeLibraries)() = blockStopSignals;

/// Names from users' files must not drive the terminal.
void write(std::string text, std::FILE* stream) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c >= 0 && c < ' ' && c != '\n' && c != '\t'; }, '?');
  std::fputs(text.c_str(), stream);
}

std::size_t terminalWidth() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

Console::Console() : isTerminal_(::isatty(STDERR_FILENO) != 0) {
  // A closed pipe or a limit on file size is then a failed write, which is reported.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  progress_.stop = stop_.get_token();
  progress_.report = [this](std::string_view stage, double fraction) {
    status(std::string(stage) +
           (fraction < 0 ? "" : " " + std::to_string(static_cast<int>(100 * fraction)) + " %"));
  };
  signalWatcher_ = std::jthread([this] {
    const sigset_t signals = stopSignals();
    int number = 0;
    ::sigwait(&signals, &number);
    stop_.request_stop();
  });
}

Console::~Console() {
  clearStatus();
  ::pthread_kill(signalWatcher_.native_handle(), SIGUSR1);
}

void Console::clearStatus() {
  if (showsStatus_) std::fputs("\r\033[K", stderr);
  showsStatus_ = false;
}

void Console::say(std::string_view line) {
  if (silent) return;
  clearStatus();
  write(std::string(line) + '\n', stderr);
}

void Console::status(std::string_view line) {
  if (silent || Clock::now() - lastStatus_ < (isTerminal_ ? 100ms : 5000ms)) return;
  lastStatus_ = Clock::now();
  if (!isTerminal_) return say(line);
  clearStatus();
  write(std::string(line.substr(0, terminalWidth() - 1)), stderr);
  showsStatus_ = true;
}

void Console::print(std::string_view text) {
  if (silent) return;
  clearStatus();
  write(std::string(text), stdout);
  if ((std::fflush(stdout) != 0 || std::ferror(stdout) != 0) && errno != EPIPE)
    throw std::system_error(errno, std::generic_category(), "Cannot write to standard output");
}

}  // namespace savflow::cli
