#include "app/common/stop_signals.hpp"

#include <csignal>

namespace savflow {
namespace {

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

}  // namespace

StopSignals::StopSignals(std::function<void(int)> onSignal)
    : watcher_([onSignal = std::move(onSignal)](const std::stop_token& closing) {
        const sigset_t signals = stopSignals();
        int number = 0;
        for (int count = 1; ::sigwait(&signals, &number) == 0 && !closing.stop_requested(); ++count)
          onSignal(count);
      }) {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

StopSignals::~StopSignals() {
  watcher_.request_stop();
  ::pthread_kill(watcher_.native_handle(), SIGUSR1);
}

}  // namespace savflow
