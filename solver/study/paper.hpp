#pragma once

#include "solver/study/study.hpp"

// The tables and figures of Z. Wang and P. Lin, arXiv:2603.26027, section 6, ready to run.
namespace savflow {

/// Tables 1 to 5, with the printed values.
std::vector<Study> paperTables();

struct PaperFigure {
  std::string title, note;
  Case setup;
  std::vector<StudySeries> runs;    ///< Each is the case with these overrides.
  std::vector<std::string> curves;  ///< Columns of the history to plot against time, or none.
  std::vector<double> pictures;     ///< Times at which to show the speed, or none.
};

/// Figure 1, the energies of Example 2, and Figure 2, the cylinder at three times.
std::vector<PaperFigure> paperFigures();

}  // namespace savflow
