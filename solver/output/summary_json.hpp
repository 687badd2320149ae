#pragma once

#include <string>
#include <string_view>

#include "solver/solution/summary.hpp"

namespace savflow {

/// What summary.json holds.
struct RunReport {
  Summary summary;
  bool finished = false;
  double setupSeconds = 0;
  double millisecondsPerStep = 0;

  /// "finished", "unreliable" or "interrupted". A run that is still going counts as interrupted, which is
  /// what it is if nothing more is written.
  std::string_view status() const;
};

constexpr std::string_view summaryPreamble = "{\n  \"generator\": \"savflow\"";

std::string summaryText(const RunReport& report);

/// Notices come back without their mends. Throws InputError.
RunReport parseSummary(std::string_view text);

}  // namespace savflow
