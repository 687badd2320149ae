#include "app/reader/hdf5_file.hpp"

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/limits.hpp"

#include <vtk_hdf5.h>

namespace savflow::reader {

Hdf5File::Hdf5File(const std::filesystem::path& file) {
  H5Eset_auto(H5E_DEFAULT, nullptr, nullptr);
  id_ = H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
}

bool Hdf5File::has(const std::string& path) const {
  return H5Oopen(id_, path.c_str(), H5P_DEFAULT) >= 0;
}

std::vector<std::string> Hdf5File::members(const std::string& group) const {
  std::vector<std::string> names;
  for (std::array<char, 256> name{};
       H5Lget_name_by_idx(id_, group.c_str(), H5_INDEX_NAME, H5_ITER_INC, names.size(), name.data(),
                          name.size(), H5P_DEFAULT) >= 0;)
    names.emplace_back(name.data());
  return names;
}

std::vector<double> Hdf5File::numbers(const std::string& path) const {
  const hid_t data = H5Dopen(id_, path.c_str(), H5P_DEFAULT);
  const hssize_t count = H5Sget_simple_extent_npoints(H5Dget_space(data));
  std::vector<double> values(count > 0 && count < hssize_t{16} * maxMeshCells ? count : 0);
  if (values.empty() || H5Dread(data, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0)
    throw InputError(inQuotes(path) +
                     " cannot be read from the HDF5 data. If the file was cut off, copy it again.");
  return values;
}

std::string Hdf5File::bytes(const std::string& path) const {
  const hid_t data = H5Dopen(id_, path.c_str(), H5P_DEFAULT), type = H5Dget_type(data);
  const hssize_t count = H5Sget_simple_extent_npoints(H5Dget_space(data));
  if (count <= 0 || count > 1 << 20 || H5Tdetect_class(type, H5T_VLEN) != 0 || H5Tis_variable_str(type) != 0)
    return {};
  std::string text(count * H5Tget_size(type), '\0');
  return H5Dread(data, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()) < 0 ? "" : text;
}

std::optional<std::int64_t> Hdf5File::attribute(const std::string& path, const char* name) const {
  const hid_t own = H5Aopen_by_name(id_, path.c_str(), name, H5P_DEFAULT, H5P_DEFAULT);
  std::int64_t value = 0;
  return H5Sget_simple_extent_npoints(H5Aget_space(own)) == 1 && H5Aread(own, H5T_NATIVE_INT64, &value) >= 0
             ? std::optional(value)
             : std::nullopt;
}

}  // namespace savflow::reader
