#include "app/reader/confinement.hpp"

#include <seccomp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <initializer_list>

#include "solver/mesh/limits.hpp"

namespace savflow::reader {

bool confine(std::size_t bytes) {
  alarm(readingSeconds(bytes, false));
#ifndef __SANITIZE_ADDRESS__
  const rlim_t most = (rlim_t{2} << 30) + 200 * bytes;
  const rlimit memory{most, most};
  setrlimit(RLIMIT_DATA, &memory);
#endif
  setenv("HDF5_PLUGIN_PRELOAD", "::", 1);
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
  for (const int call : {SCMP_SYS(execve), SCMP_SYS(execveat), SCMP_SYS(socket), SCMP_SYS(socketpair),
                         SCMP_SYS(connect), SCMP_SYS(io_uring_setup)})
    seccomp_rule_add(filter, SCMP_ACT_ERRNO(EPERM), call, 0);
  const bool loaded = seccomp_load(filter) == 0;
  seccomp_release(filter);
  return loaded;
}

}  // namespace savflow::reader
