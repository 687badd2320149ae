#include "app/reader/confinement.hpp"

#include <linux/io_uring.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <QTest>

class ConfinementTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  /// The child's status has a bit for each way out that is open.
  void theReaderGetsNoSocketAndStartsNoProgram() {
    const pid_t child = fork();
    if (child == 0) {
      if (!savflow::reader::confine(0)) _exit(255);
      const auto open = [](long result) { return result >= 0 || errno != EPERM ? 1 : 0; };
      std::array<int, 2> ends{};
      io_uring_params ring{};
      _exit(
          open(socket(AF_UNIX, SOCK_STREAM, 0)) + 2 * open(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data())) +
          4 * open(syscall(SYS_io_uring_setup, 1, &ring)) + 8 * open(execl("/bin/false", "false", nullptr)));
    }
    int status = 0;
    QVERIFY(waitpid(child, &status, 0) == child && WIFEXITED(status));
    if (WEXITSTATUS(status) == 255) QSKIP("This system has no seccomp filters.");
    QCOMPARE(WEXITSTATUS(status), 0);
  }
};

QTEST_APPLESS_MAIN(ConfinementTest)
#include "confinement_test.moc"
