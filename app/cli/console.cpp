#include "app/cli/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>

namespace savflow::cli {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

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
  progress_.stop = stop_.get_token();
  progress_.report = [this](std::string_view stage, double fraction) {
    status(std::string(stage) +
           (fraction < 0 ? "" : " " + std::to_string(static_cast<int>(100 * fraction)) + " %"));
  };
}

Console::~Console() {
  clearStatus();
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
