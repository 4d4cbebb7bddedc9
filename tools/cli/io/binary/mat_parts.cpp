#include "io/binary/mat_parts.hpp"

#ifdef IMREP_HAS_MAT
#include <matio.h>
#include <unistd.h>
#include <zlib.h>
#ifdef IMREP_HAS_HDF5
#include <hdf5.h>
#endif

#include <array>
#include <filesystem>
#include <fstream>

#include "io/text/messages.hpp"
#include "io/text/words.hpp"
#include "platform/process.hpp"

namespace imrep::cli {
namespace {

// A level-5 file is a header and a row of elements: a type, a length, and data that may be
// elements.
class MatElements {
 public:
  explicit MatElements(const InputFile& file)
      : header_(file.start().substr(0, 128)), stream_(file.regular_path(), std::ios::binary) {
    left_ = std::filesystem::file_size(file.regular_path()) - next_bytes(128).size();
  }

  void read_all(const MatReader& read, MatContents& contents) {
    for (int number = 1; left_ >= 8; ++number) {
      std::string bytes = next_bytes(8);
      bytes += next_bytes(word(bytes, 1));
      const auto kept = std::ssize(contents.variables);
      std::string name = text("variable ", number);
      try {
        bytes = word(bytes, 0) == MAT_T_COMPRESSED ? inflated(bytes.substr(8)) : std::move(bytes);
        read_variable(bytes, name, read, contents);
      } catch (const Refusal&) {
        contents.variables.resize(kept);
        contents.damaged.push_back(name);
      }
    }
  }

 private:
  static void insist(bool sound) {
    if (!sound) {
      refuse("damaged");
    }
  }

  std::string next_bytes(std::uint64_t count) {
    if (count > left_) {
      refuse("the .mat file is cut short");
    }
    left_ -= count;
    std::string bytes(count, 0);
    stream_.read(bytes.data(), std::ssize(bytes));
    return bytes;
  }

  std::uint64_t word(std::string_view bytes, std::size_t index) const {
    insist(bytes.size() >= 4 * index + 4);
    std::uint64_t value = 0;
    for (std::size_t k = 0; k < 4; ++k) {
      const char byte = bytes[4 * index + (header_.ends_with("MI") ? k : 3 - k)];
      value = 256 * value + static_cast<unsigned char>(byte);
    }
    return value;
  }

  // The tag tells the size, and deflate shrinks by 1032 at most.
  std::string inflated(const std::string& packed) const {
    std::string bytes(8, 0);
    uLongf size = bytes.size();
    const auto unpack = [&] {
      return uncompress(reinterpret_cast<Bytef*>(bytes.data()), &size,
                        reinterpret_cast<const Bytef*>(packed.data()), packed.size());
    };
    unpack();
    size = std::min<uLongf>(word(bytes, 1), 1032 * packed.size()) + 16;
    bytes.resize(size);
    insist(unpack() == Z_OK);
    bytes.resize(size);
    return bytes;
  }

  // The data of each element. Those of matrices are checked in turn.
  std::vector<std::string_view> elements(std::string_view bytes, int depth) const {
    std::vector<std::string_view> found;
    while (bytes.size() >= 8) {
      const std::uint64_t type = word(bytes, 0);
      const std::uint64_t length = type > 0xFFFF ? 0 : word(bytes, 1);  // or it lies in its tag
      insist(length <= bytes.size() - 8 && depth < 64);
      found.push_back(type > 0xFFFF ? bytes.substr(4, type >> 16U) : bytes.substr(8, length));
      if (type == MAT_T_MATRIX && length > 0) {
        check_matrix(found.back(), depth + 1);
      }
      bytes.remove_prefix(std::min<std::size_t>(bytes.size(), 8 + (length + 7) / 8 * 8));
    }
    return found;
  }

  // A matrix starts with its class, its sides and its name.
  void check_matrix(std::string_view bytes, int depth) const {
    const std::vector<std::string_view> parts = elements(bytes, depth);
    insist(parts.size() >= 3);
    const std::uint64_t kind = word(parts[0], 0) & 0xFFU;
    double count = 1;
    for (std::size_t k = 0; k < parts[1].size() / 4; ++k) {
      count *= word(parts[1], k);
    }
    insist((kind != MAT_C_CELL && kind != MAT_C_STRUCT) || count <= bytes.size());
  }

  void read_variable(std::string_view bytes, std::string& name, const MatReader& read,
                     MatContents& contents) const {
    insist(word(bytes, 0) == MAT_T_MATRIX);
    if (word(bytes, 1) == 0) {
      return;
    }
    const std::vector<std::string_view> parts = elements(elements(bytes, 0).at(0), 0);
    const std::uint64_t kind = word(parts[0], 0) & 0xFFU;
    // An opaque object has no sides, but the name of its type system before that of its class.
    name = printable(parts[kind == MAT_C_OPAQUE ? 1 : 2]);
    if (name.empty()) {
      return;  // the hidden storage of objects
    }
    if (kind == MAT_C_FUNCTION || kind == MAT_C_OPAQUE || kind == MAT_C_OBJECT) {
      insist(parts.size() > 3);
      contents.objects.emplace_back(
          name, kind == MAT_C_FUNCTION ? "function_handle" : printable(parts[3]));
      return;
    }
    with_file_of({header_, bytes}, read);
  }

  std::string header_;
  std::ifstream stream_;
  std::uint64_t left_ = 128;
};

#ifdef IMREP_HAS_HDF5

std::string matlab_class(hid_t file, const char* name) {
  std::array<char, 128> words{};
  const hid_t attribute = H5Aopen_by_name(file, name, "MATLAB_class", H5P_DEFAULT, H5P_DEFAULT);
  const hid_t type = H5Aget_type(attribute);
  if (H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 &&
      H5Aget_storage_size(attribute) < words.size()) {
    H5Aread(attribute, type, words.data());
  }
  H5Tclose(type);
  H5Aclose(attribute);
  return printable(words.data());
}

// Of a -v7.3 file, by their paths in HDF5. With `disguise`, each is labelled a structure.
std::vector<std::pair<std::string, std::string>> objects_in(const std::string& path,
                                                            bool disguise) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const hid_t file = H5Fopen(path.c_str(), disguise ? H5F_ACC_RDWR : H5F_ACC_RDONLY, H5P_DEFAULT);
  std::vector<std::pair<std::string, std::string>> found;
  const auto note = [](hid_t root, const char* name, const H5L_info_t* /*link*/, void* list) {
    if (H5Aexists_by_name(root, name, "MATLAB_object_decode", H5P_DEFAULT) > 0) {
      static_cast<decltype(found)*>(list)->emplace_back(name, matlab_class(root, name));
    }
    return 0;
  };
  H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, note, &found);
  for (std::size_t k = 0; k < found.size() && disguise; ++k) {
    const hid_t group = H5Gopen2(file, found[k].first.c_str(), H5P_DEFAULT);
    const hid_t type = H5Tcreate(H5T_STRING, sizeof "struct");
    const hid_t scalar = H5Screate(H5S_SCALAR);
    H5Adelete(group, "MATLAB_class");
    const hid_t label = H5Acreate2(group, "MATLAB_class", type, scalar, H5P_DEFAULT, H5P_DEFAULT);
    H5Awrite(label, type, "struct");
    for (const hid_t id : {label, scalar, type, group}) {
      H5Idec_ref(id);
    }
  }
  H5Fclose(file);
  return found;
}

#endif

}  // namespace

ScratchFile::ScratchFile()
    : path((std::filesystem::temp_directory_path() / "imrep-XXXXXX").string()) {
  if (close(mkstemp(path.data())) != 0) {
    refuse("cannot create the temporary file ", path);
  }
}

void read_in_parts(const InputFile& file, const MatReader& read, MatContents& contents) {
  const std::string_view mark =
      file.start().substr(std::min<std::size_t>(124, file.start().size()), 4);
  if (mark == std::string_view("\0\1IM", 4) || mark == std::string_view("\1\0MI", 4)) {
    MatElements(file).read_all(read, contents);
    return;
  }
#ifdef IMREP_HAS_HDF5
  if (const auto objects = objects_in(file.regular_path(), false); !objects.empty()) {
    for (const auto& [path, kind] : objects) {
      if (!path.starts_with('#')) {
        contents.objects.emplace_back(printable(replaced(path, "/", ".")), kind);
      }
    }
    const ScratchFile copy;
    std::ofstream(copy.path, std::ios::binary)
        << std::ifstream(file.regular_path(), std::ios::binary).rdbuf();
    objects_in(copy.path, true);
    read(copy.path);
    return;
  }
#endif
  read(file.regular_path());
}

}  // namespace imrep::cli

#endif
