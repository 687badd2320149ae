#pragma once

#include "solver/study/study.hpp"

namespace savflow {

/// A study before it runs: its empty table, and for each row the case and the name of its folder.
struct StudyPlan {
  explicit StudyPlan(const Study& study);

  StudyTable table;
  std::vector<Case> cases;
  std::vector<std::string> folderNames;
};

}  // namespace savflow
