#include "model/data/digest.h"

#include <openssl/evp.h>
#include <openssl/sha.h>

#include <bit>
#include <cstdint>
#include <map>
#include <new>
#include <stdexcept>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"
#include "google/protobuf/reflection.h"

namespace grouppath::model {
namespace digest_internal {

static_assert(std::endian::native == std::endian::little, "numbers are hashed as they lie");

class Sha256 {
 public:
  Sha256() {
    if (context_ == nullptr || EVP_DigestInit_ex(context_.get(), EVP_sha256(), nullptr) != 1) {
      throw std::bad_alloc();
    }
  }

  void Add(absl::string_view bytes) {
    EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size());
  }

  template <typename Number>
  void AddNumber(Number number) {
    EVP_DigestUpdate(context_.get(), &number, sizeof number);
  }

  // Its length comes first, so that no two lists of texts give the same bytes.
  void AddText(absl::string_view text) {
    AddNumber(std::uint64_t{text.size()});
    Add(text);
  }

  std::string Finish() {
    std::string hash(SHA256_DIGEST_LENGTH, '\0');
    EVP_DigestFinal_ex(context_.get(), reinterpret_cast<unsigned char*>(hash.data()), nullptr);
    return hash;
  }

 private:
  std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context_{EVP_MD_CTX_new(),
                                                                   EVP_MD_CTX_free};
};

// A hash for each field. It works by reflection, so that a field added to the API cannot be left
// out, which would make different data look the same.
class FieldHashes {
 public:
  using Field = google::protobuf::FieldDescriptor;
  using Message = google::protobuf::Message;

  // NOLINTNEXTLINE(misc-no-recursion)
  void Add(const Message& message, const std::string& prefix = "") {
    const auto& reflection = *message.GetReflection();
    std::vector<const Field*> present;
    reflection.ListFields(message, &present);
    for (const Field* field : present) {
      // Both forms of an array go into one hash, in the order in which the service joins them.
      const std::string path = absl::StrCat(prefix, absl::StripPrefix(field->name(), "packed_"));
      State& state = states_[path];
      std::string scratch;
      if (field->is_repeated()) {
        AddList(message, field, state.hash);
      } else if (field->type() == Field::TYPE_BYTES) {
        state.hash.Add(reflection.GetStringReference(message, field, &scratch));
      } else if (field->type() == Field::TYPE_MESSAGE) {
        Add(reflection.GetMessage(message, field), path + ".");
      } else {
        state.latest = ScalarText(message, field);
      }
    }
  }

  std::string Finish() {
    Sha256 whole;
    for (auto& [path, state] : states_) {
      state.hash.Add(state.latest);
      whole.AddText(path);
      whole.Add(state.hash.Finish());
    }
    return whole.Finish();
  }

 private:
  struct State {
    Sha256 hash;
    // Of a single value, which any number of parts may repeat.
    std::string latest;
  };

  // A test holds `Data` to the types that this and AddList know.
  static std::logic_error Unknown(const Field* field) {
    return std::logic_error("the digest does not define the type of " + field->full_name());
  }

  static std::string ScalarText(const Message& message, const Field* field) {
    const auto& reflection = *message.GetReflection();
    switch (field->cpp_type()) {
      case Field::CPPTYPE_STRING:
        return reflection.GetString(message, field);
      case Field::CPPTYPE_INT32:
        return absl::StrCat(reflection.GetInt32(message, field));
      case Field::CPPTYPE_INT64:
        return absl::StrCat(reflection.GetInt64(message, field));
      case Field::CPPTYPE_BOOL:
        return reflection.GetBool(message, field) ? "1" : "0";
      case Field::CPPTYPE_ENUM:
        return absl::StrCat(reflection.GetEnumValue(message, field));
      default:
        throw Unknown(field);
    }
  }

  template <typename Number>
  static void AddNumbers(const Message& message, const Field* field, Sha256& hash) {
    // A call to OpenSSL for each number would take longer than the hashing.
    constexpr std::size_t kAtOnce = 1024;
    std::vector<Number> numbers;
    const auto flush = [&] {
      hash.Add({reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)});
      numbers.clear();
    };
    const auto& reflection = *message.GetReflection();
    const auto list = reflection.GetRepeatedFieldRef<Number>(message, field);
    for (int index = 0, size = list.size(); index < size; ++index) {
      numbers.push_back(list.Get(index));
      if (numbers.size() == kAtOnce) flush();
    }
    flush();
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  static void AddList(const Message& message, const Field* field, Sha256& hash) {
    const auto& reflection = *message.GetReflection();
    const int size = reflection.FieldSize(message, field);
    std::string scratch;
    switch (field->cpp_type()) {
      case Field::CPPTYPE_DOUBLE:
        return AddNumbers<double>(message, field, hash);
      case Field::CPPTYPE_INT32:
        return AddNumbers<std::int32_t>(message, field, hash);
      case Field::CPPTYPE_INT64:
        return AddNumbers<std::int64_t>(message, field, hash);
      case Field::CPPTYPE_STRING:
        for (int index = 0; index < size; ++index) {
          hash.AddText(reflection.GetRepeatedStringReference(message, field, index, &scratch));
        }
        return;
      case Field::CPPTYPE_MESSAGE:
        for (int index = 0; index < size; ++index) {
          FieldHashes entry;
          entry.Add(reflection.GetRepeatedMessage(message, field, index));
          hash.Add(entry.Finish());
        }
        return;
      default:
        throw Unknown(field);
    }
  }

  // In the order of their paths.
  std::map<std::string, State> states_;
};

}  // namespace digest_internal

DataDigest::DataDigest() : fields_(std::make_unique<digest_internal::FieldHashes>()) {}

DataDigest::~DataDigest() = default;

std::string DataDigest::Of(const v1::Data& data) {
  DataDigest digest;
  digest.Add(data);
  return digest.Finish();
}

void DataDigest::Add(const v1::Data& part) { fields_->Add(part); }

std::string DataDigest::Finish() { return absl::BytesToHexString(fields_->Finish()); }

}  // namespace grouppath::model
