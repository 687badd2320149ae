#pragma once

#include <cstddef>

namespace savflow::reader {

/// Whatever a file tells a library to do, it can start no program and open no connection, and soon ends.
/// False if the system cannot hold it to that.
bool confine(std::size_t bytes);

}  // namespace savflow::reader
