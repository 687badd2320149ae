#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace savflow {

/// A fault that the user can mend. The message names the cause and the mend.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message, std::string key = {})
      : std::runtime_error(message), key_(std::move(key)) {}

  /// The dotted case key at fault, such as "scheme.epsilon", or empty.
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

/// Thrown out of long work whose caller asked it to stop.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

}  // namespace savflow
