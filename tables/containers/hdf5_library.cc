#include "tables/containers/hdf5_library.h"

#include <hdf5.h>

#include <array>
#include <cstring>
#include <filesystem>
#include <system_error>
#include <type_traits>
#include <utility>

#include "tables/base/refusal.h"
#include "tables/base/spelling.h"
#include "tables/containers/child_process.h"

namespace grouppath::tables {

static_assert(std::is_same_v<hid_t, int64_t>);

// Owns an identifier of any kind.
class Hdf5Object::Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  hid_t operator*() const { return id_; }

 private:
  const hid_t id_;
};

struct Hdf5Object::Source {
  std::string name;
  size_t size;
};

Hdf5Object::Hdf5Object(std::shared_ptr<const Source> source, std::shared_ptr<const Handle> handle,
                       std::string path, std::string field)
    : source_(std::move(source)),
      handle_(std::move(handle)),
      path_(std::move(path)),
      field_(std::move(field)) {}

Hdf5Object Hdf5Object::Open(File& file) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  H5PLset_loading_state(0);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  std::error_code error;
  const bool on_disk = !file.gzipped && std::filesystem::is_regular_file(file.path, error);
  const size_t size = on_disk ? std::filesystem::file_size(file.path, error) : file.bytes.size();
  auto source = std::make_shared<const Source>(Source{file.name, size});
  if (on_disk) {
    // A notebook may have the file open, and network disks may have no locks.
    H5Pset_file_locking(*access, false, true);
  } else {
    H5Pset_fapl_core(*access, 1, false);
    H5Pset_file_image(*access, file.bytes.data(), file.bytes.size());
  }
  std::string().swap(file.bytes);
  // The library refuses an image under the name of a file that exists.
  const Handle opened(
      H5Fopen(on_disk ? file.path.c_str() : "/dev/null/image", H5F_ACC_RDONLY, *access));
  // The file stays open for as long as any of its nodes is.
  auto root =
      std::make_shared<const Handle>(*opened < 0 ? -1 : H5Gopen2(*opened, "/", H5P_DEFAULT));
  if (**root < 0) Refuse(file.name, " is an HDF5 file that is damaged or cut short");
  return {std::move(source), std::move(root), ""};
}

std::string Hdf5Object::Place() const {
  return Join(source_->name, ", ", path_.empty() ? "/" : TerminalText(path_));
}

int64_t Hdf5Object::Check(int64_t result) const {
  if (result < 0)
    Refuse(Place(), " cannot be read; the file is damaged, or is not laid out as expected");
  return result;
}

bool Hdf5Object::IsGroup() const { return H5Iget_type(**handle_) == H5I_GROUP; }

std::optional<Hdf5Object> Hdf5Object::Find(const std::string& name) const {
  const std::string path = path_ + "/" + name;
  if (!IsGroup()) {
    if (Content() != Holds::kRecords || !field_.empty() ||
        H5Tget_member_index(*Type(), name.c_str()) < 0) {
      return std::nullopt;
    }
    return Hdf5Object(source_, handle_, path, name);
  }
  // Each part of a name with slashes is a link of its own.
  if (const size_t slash = name.find('/'); slash != name.npos) {
    const std::optional<Hdf5Object> parent = Find(name.substr(0, slash));
    return parent ? parent->Find(name.substr(slash + 1)) : std::nullopt;
  }
  if (name.empty() || H5Lexists(**handle_, name.c_str(), H5P_DEFAULT) <= 0) return std::nullopt;
  H5L_info_t link;
  Check(H5Lget_info(**handle_, name.c_str(), &link, H5P_DEFAULT));
  if (link.type != H5L_TYPE_HARD) {
    Refuse(Place(), ": ", Quoted(name), " is a link to somewhere else, which is not followed");
  }
  return Hdf5Object(
      source_, std::make_shared<const Handle>(Check(H5Oopen(**handle_, name.c_str(), H5P_DEFAULT))),
      path);
}

std::vector<std::string> Hdf5Object::Members() const {
  std::vector<std::string> names;
  if (IsGroup()) {
    const auto add = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
      return 0;
    };
    Check(H5Literate(**handle_, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names));
  } else if (Content() == Holds::kRecords) {
    const Handle type = Type();
    for (int field = 0; field < H5Tget_nmembers(*type); ++field) {
      const std::unique_ptr<char, herr_t (*)(void*)> name(H5Tget_member_name(*type, field),
                                                          H5free_memory);
      if (name) names.emplace_back(name.get());
    }
  }
  return names;
}

std::optional<Hdf5Object> Hdf5Object::Attribute(const std::string& name) const {
  if (!field_.empty() || H5Aexists(**handle_, name.c_str()) <= 0) return std::nullopt;
  return Hdf5Object(
      source_, std::make_shared<const Handle>(Check(H5Aopen(**handle_, name.c_str(), H5P_DEFAULT))),
      path_ + "/" + name);
}

Hdf5Object::Handle Hdf5Object::Type() const {
  const bool attribute = H5Iget_type(**handle_) == H5I_ATTR;
  const hid_t whole = Check(attribute ? H5Aget_type(**handle_) : H5Dget_type(**handle_));
  if (field_.empty()) return Handle(whole);
  const Handle record(whole);
  return Handle(
      Check(H5Tget_member_type(whole, Check(H5Tget_member_index(whole, field_.c_str())))));
}

Hdf5Node::Holds Hdf5Object::Content() const {
  if (IsGroup()) return Holds::kOther;
  switch (H5Tget_class(*Type())) {
    case H5T_INTEGER:
    case H5T_FLOAT:
      return Holds::kNumbers;
    case H5T_ENUM:
      return Holds::kBooleans;
    case H5T_STRING:
      return Holds::kText;
    case H5T_COMPOUND:
      return Holds::kRecords;
    default:
      return Holds::kOther;
  }
}

std::vector<int64_t> Hdf5Object::Shape() const {
  const bool attribute = H5Iget_type(**handle_) == H5I_ATTR;
  const Handle space(Check(attribute ? H5Aget_space(**handle_) : H5Dget_space(**handle_)));
  if (H5Sget_simple_extent_type(*space) == H5S_NULL) return {0};
  std::array<hsize_t, H5S_MAX_RANK> sizes{};
  const int64_t rank = Check(H5Sget_simple_extent_dims(*space, sizes.data(), nullptr));
  std::vector<int64_t> shape(sizes.begin(), sizes.begin() + rank);
  for (const int64_t size : shape) Check(size);
  return shape;
}

size_t Hdf5Object::CountValues(size_t size) const {
  // Deflate shrinks nothing further than this. Beyond it, an array is only declared.
  constexpr double kBestCompression = 1032;
  double count = 1;
  for (const int64_t length : Shape()) count *= static_cast<double>(length);
  if (count * static_cast<double>(H5Tget_size(*Type())) >
      kBestCompression * static_cast<double>(source_->size)) {
    Refuse(Place(), " declares ", count, " values, far more than a file of ", source_->size,
           " bytes can hold");
  }
  if (count * static_cast<double>(size) > static_cast<double>(LargestSize())) {
    Refuse(Place(), " has ", count,
           " values, which would take over a third of this machine's memory");
  }
  ChildProcess::AllowTimeFor(count * static_cast<double>(size));
  return static_cast<size_t>(count);
}

void Hdf5Object::Read(int64_t type, void* values) const {
  if (H5Iget_type(**handle_) == H5I_ATTR) {
    Check(H5Aread(**handle_, type, values));
    return;
  }
  const Handle layout(Check(H5Dget_create_plist(**handle_)));
  if (H5Pget_external_count(*layout) > 0 || H5Pget_layout(*layout) == H5D_VIRTUAL) {
    Refuse(Place(), " keeps its values in another file, which is not followed");
  }
  if (H5Pall_filters_avail(*layout) == 0) {
    Refuse(Place(),
           " is compressed with a filter such as lzf or zstd, which grouppath lacks; "
           "write the file with compression=\"gzip\", or with none");
  }
  const Handle record(field_.empty() ? -1 : Check(H5Tcreate(H5T_COMPOUND, H5Tget_size(type))));
  if (!field_.empty()) Check(H5Tinsert(*record, field_.c_str(), 0, type));
  Check(H5Dread(**handle_, field_.empty() ? type : *record, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
}

template <typename T>
std::vector<T> Hdf5Object::ReadAs(int64_t type) const {
  if (Content() != Holds::kNumbers && Content() != Holds::kBooleans) {
    Refuse(Place(), " does not hold numbers");
  }
  std::vector<T> values(CountValues(sizeof(T)));
  if (!values.empty()) Read(type, values.data());
  return values;
}

std::vector<double> Hdf5Object::Numbers() const { return ReadAs<double>(H5T_NATIVE_DOUBLE); }
std::vector<float> Hdf5Object::Floats() const { return ReadAs<float>(H5T_NATIVE_FLOAT); }

std::vector<int64_t> Hdf5Object::Integers() const { return ReadAs<int64_t>(H5T_NATIVE_INT64); }
std::vector<int32_t> Hdf5Object::SmallIntegers() const { return ReadAs<int32_t>(H5T_NATIVE_INT32); }

CellType Hdf5Object::TypeOfCells() const {
  if (Content() != Holds::kNumbers && Content() != Holds::kBooleans) {
    Refuse(Place(), " does not hold numbers");
  }
  const Handle stored = Type();
  const size_t size = H5Tget_size(*stored);
  if (H5Tget_class(*stored) == H5T_FLOAT) return size <= 4 ? CellType::kFloat : CellType::kDouble;
  const bool is_signed = H5Tget_sign(*stored) != H5T_SGN_NONE;
  if (size == 1) return is_signed ? CellType::kInt8 : CellType::kUint8;
  return size < 4 || (size == 4 && is_signed) ? CellType::kInt32 : CellType::kDouble;
}

std::string Hdf5Object::BytesOfCells() const {
  // In the order of CellType.
  const std::array types = {H5T_NATIVE_INT8, H5T_NATIVE_UINT8, H5T_NATIVE_INT32, H5T_NATIVE_FLOAT,
                            H5T_NATIVE_DOUBLE};
  const hid_t type = types[static_cast<size_t>(TypeOfCells())];
  const size_t size = H5Tget_size(type);
  std::string bytes(CountValues(size) * size, '\0');
  if (!bytes.empty()) Read(type, bytes.data());
  return bytes;
}

std::vector<std::string> Hdf5Object::Texts() const {
  // h5py gives an empty list the type of numbers.
  if (CountValues(1) == 0) return {};
  if (Content() != Holds::kText) Refuse(Place(), " does not hold text");
  const Handle stored = Type();
  const Handle type(Check(H5Tget_native_type(*stored, H5T_DIR_DEFAULT)));
  const size_t size = H5Tget_size(*type);
  const size_t count = CountValues(size + sizeof(std::string));
  std::vector<std::string> texts;
  texts.reserve(count);
  if (H5Tis_variable_str(*type) > 0) {
    std::vector<char*> pointers(count);
    Read(*type, static_cast<void*>(pointers.data()));
    for (char* pointer : pointers) {
      texts.push_back(pointer == nullptr ? "" : CleanLabel(TerminalText(pointer)));
      H5free_memory(pointer);
    }
    return texts;
  }
  std::string bytes(count * size, '\0');
  Read(*type, bytes.data());
  for (const char* text = bytes.data(); texts.size() < count; text += size) {
    texts.push_back(CleanLabel(TerminalText({text, strnlen(text, size)})));
  }
  return texts;
}

}  // namespace grouppath::tables
