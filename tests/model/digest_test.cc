#include "model/data/digest.h"

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>

#include <functional>
#include <set>
#include <string>
#include <vector>

namespace grouppath::model {
namespace {

std::string DigestOfParts(const std::vector<std::string>& parts) {
  DataDigest digest;
  for (const std::string& text : parts) {
    v1::Data part;
    EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &part)) << text;
    digest.Add(part);
  }
  return digest.Finish();
}

// Digests are stored, so this may never change. It is the example in docs/api.md.
TEST(DigestTest, IsTheOneThatTheManualDefines) {
  EXPECT_EQ(DigestOfParts({"x { rows: 2 columns: 1 values: [1, 2] } labels: ['a', 'b']"}),
            "fe287a9389d6e11c995db50fba4866cfe7467d0b14c78c7276a91cf5e1f21d62");
}

TEST(DigestTest, DependsOnNeitherCutsNorPacking) {
  EXPECT_EQ(DigestOfParts({"x { rows: 2 columns: 1 values: [0, 2] } labels: ['a', 'b']"}),
            DigestOfParts({"x { rows: 2 columns: 1 } labels: 'a'", "", "x { rows: 2 values: 0 }",
                           R"(labels: 'b' x { packed_values: '\0\0\0' })",
                           R"(x { packed_values: '\0\0\0\0\x40' })"}));
}

TEST(DigestTest, TellsApartDataThatIsNearlyTheSame) {
  const std::vector<std::vector<std::string>> cases = {
      {},
      {"x {}"},
      {"x { sparsity {} }"},
      {"x { values: [0, 2] }"},
      {"x { values: [-0.0, 2] }"},
      {"x { values: 2 }", R"(x { packed_values: '\0\0\0\0\0\0\0\0' })"},
      {"y { values: [0, 2] }"},
      {"x { values: 0 } y { values: 2 }"},
      {"weights: [0, 2]"},
      {"x { rows: 1 columns: 12 }"},
      {"x { rows: 11 columns: 2 }"},
      {"x { rows: 11 columns: 2 layout: LAYOUT_BY_COLUMN }"},
      {"labels: ['ab', 'c']"},
      {"labels: ['a', 'bc']"},
      {"labels: ['a', 'bc', '']"},
      {"text_columns { levels: ['a', 'b'] }"},
      {"text_columns { levels: 'a' } text_columns { levels: 'b' }"}};
  std::set<std::string> digests;
  for (const std::vector<std::string>& parts : cases) digests.insert(DigestOfParts(parts));
  EXPECT_EQ(digests.size(), cases.size());
}

// Calls `visit` once for each field, at any depth, with that field alone set in the whole.
// NOLINTNEXTLINE(misc-no-recursion)
void SetEachField(google::protobuf::Message& message, const std::function<void()>& visit) {
  using Field = google::protobuf::FieldDescriptor;
  for (int index = 0; index < message.GetDescriptor()->field_count(); ++index) {
    const Field* const field = message.GetDescriptor()->field(index);
    if (field->cpp_type() == Field::CPPTYPE_MESSAGE) {
      const auto& reflection = *message.GetReflection();
      SetEachField(field->is_repeated() ? *reflection.AddMessage(&message, field)
                                        : *reflection.MutableMessage(&message, field),
                   visit);
    } else {
      const char* const value = field->cpp_type() == Field::CPPTYPE_STRING ? "'a'" : "1";
      EXPECT_TRUE(google::protobuf::TextFormat::ParseFieldValueFromString(value, field, &message));
      visit();
    }
    message.Clear();
  }
}

// A field of a new type needs its rule here, in the Python client and in the manual.
TEST(DigestTest, CoversEveryFieldOfTheApi) {
  v1::Data data;
  std::set<std::string> digests;
  SetEachField(data, [&] {
    EXPECT_TRUE(digests.insert(DataDigest::Of(data)).second) << data.DebugString();
  });
  EXPECT_GT(digests.size(), 30);
}

}  // namespace
}  // namespace grouppath::model
