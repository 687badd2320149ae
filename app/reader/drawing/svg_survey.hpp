#pragma once

#include <map>
#include <string>
#include <vector>

namespace savflow::reader {

/// What librsvg does not tell of a document.
struct SvgSurvey {
  struct Layer {
    std::string name, id;
  };

  std::string text;                    ///< Without what stands around it, and with an id on each layer.
  std::vector<Layer> layers;           ///< Each before those in it.
  std::map<std::string, int> leftOut;  ///< Elements that are no outlines, by name.
  int shapes = 0;                      ///< The fewest that it draws, if none is hidden or faulty.
  int faultyPaths = 0;                 ///< With a letter that is no command.
  bool hasLengthsInUnits = false, stretches = false, slices = false;
};

/// Throws InputError.
SvgSurvey surveySvg(const std::string& text);

}  // namespace savflow::reader
