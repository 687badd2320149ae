#pragma once

#include <string_view>

namespace savflow {

/// Throws InputError for a format that is known but not read, with its name and a way to convert it.
void refuseOtherFormats(std::string_view bytes, std::string_view head);

}  // namespace savflow
