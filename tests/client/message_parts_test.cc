#include "client/message_parts.h"

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/client/service_fixture.h"

namespace grouppath::client {
namespace {

template <typename Message>
std::vector<Message> PartsOf(const Message& whole) {
  std::vector<Message> parts;
  Message part;
  EXPECT_TRUE(SendInParts(whole, part, [&] {
    EXPECT_LT(part.ByteSizeLong(), 2.1 * kPartBytes);
    parts.push_back(part);
    return true;
  }));
  return parts;
}

v1::Data LargeSparseData() {
  v1::Data data;
  v1::Matrix& x = *data.mutable_x();
  x.set_rows(200'000);
  x.set_columns(7);
  x.set_layout(v1::LAYOUT_BY_COLUMN);
  for (int i = 0; i < 400'000; ++i) {
    x.mutable_packed_values()->append(std::to_string(10'000'000 + i));
    x.mutable_sparsity()->add_indices(i);
  }
  x.mutable_sparsity()->add_starts(1);
  for (int i = 0; i < 200'000; ++i) data.add_labels("class " + std::to_string(i));
  *data.mutable_offset() = RandomMatrix(200'000, 1, 1);
  data.set_label_name("kind");
  data.add_text_columns()->add_levels("level");
  return data;
}

TEST(MessagePartsTest, DataIsTheSumOfItsParts) {
  const v1::Data data = LargeSparseData();
  v1::Data joined;
  std::string packed;
  for (const v1::Data& part : PartsOf(data)) {
    packed += part.x().packed_values();
    joined.MergeFrom(part);
  }
  joined.mutable_x()->set_packed_values(packed);
  EXPECT_TRUE(joined.SerializeAsString() == data.SerializeAsString());
}

TEST(MessagePartsTest, TheFirstPartGivesEveryShape) {
  const v1::Data first = PartsOf(LargeSparseData())[0];
  EXPECT_EQ(first.x().rows(), 200'000);
  EXPECT_EQ(first.x().layout(), v1::LAYOUT_BY_COLUMN);
  EXPECT_TRUE(first.x().has_sparsity());
  EXPECT_EQ(first.offset().columns(), 1);
}

TEST(MessagePartsTest, AModelWithHugePointsIsJoinedAgain) {
  v1::Model model;
  model.mutable_options()->set_alpha(0);
  model.mutable_null_model()->add_intercept(1);
  for (int i = 0; i < 100'000; ++i) model.add_feature_names("feature " + std::to_string(i));
  for (const int size : {300'000, 0, 5, 200'000}) {
    v1::PathPoint& point = *model.add_points();
    point.set_index(model.points_size() - 1);
    point.set_lambda(1.0 / model.points_size());
    *point.mutable_coefficients() = RandomMatrix(size, 1, size).values();
  }
  v1::Model joined;
  for (v1::Model& part : PartsOf(model)) AppendPart(part, joined);
  EXPECT_TRUE(joined.SerializeAsString() == model.SerializeAsString());
}

TEST(MessagePartsTest, StopsWhenSendingFails) {
  v1::Data part;
  int sent = 0;
  EXPECT_FALSE(SendInParts(LargeSparseData(), part, [&] { return ++sent < 2; }));
  EXPECT_EQ(sent, 2);
}

}  // namespace
}  // namespace grouppath::client
