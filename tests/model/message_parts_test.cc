#include "model/message_parts.h"

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/server/kit/expect.h"

namespace grouppath::model {
namespace {

using server::Must;
using server::Proto;
using server::Refused;

v1::Matrix Column(int rows) {
  v1::Matrix column = Proto<v1::Matrix>(absl::StrCat("columns: 1 rows: ", rows));
  for (int i = 0; i < rows; ++i) column.add_values(i / 7.0);
  return column;
}

template <typename Message>
std::vector<Message> PartsOf(const Message& whole) {
  std::vector<Message> parts;
  Message part;
  EXPECT_TRUE(SendInParts(whole, part, [&] {
    EXPECT_LT(part.ByteSizeLong(), 1.01 * kPartBytes);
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
  *data.mutable_offset() = Column(200'000);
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
    *point.mutable_coefficients() = Column(size).values();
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

TEST(SplitHeaderTest, PartsAreSmallAndMergeIntoTheWhole) {
  v1::Model model =
      Proto<v1::Model>("id: 'id' rows: -3 null_loss: 0.5 options { alpha: 0 relax: true }");
  v1::FitOptions& options = *model.mutable_options();
  for (int index = 0; index < 300'000; ++index) {
    model.add_feature_names(absl::StrCat("feature ", index));
    model.add_feature_scales(index / 7.0);
    model.mutable_null_model()->add_support(index * 1000);
    options.mutable_cross_validation()->add_fold_ids(index % 3 == 0 ? -index : index);
    if (index % 2 == 0) options.add_feature_options()->set_penalty_factor(index);
  }
  v1::Model merged;
  for (const std::string& part : Must(SplitHeader(model))) {
    EXPECT_LE(part.size(), kPartBytes + 32);
    ASSERT_TRUE(merged.MergeFromString(part));
  }
  EXPECT_TRUE(merged.SerializeAsString() == model.SerializeAsString());
}

TEST(SplitHeaderTest, TheLargestValueLeavesRoomForTheRestOfAReply) {
  // A reply adds the model's name, its time and some framing.
  constexpr int kRoom = 1024;
  for (const int label_bytes : {kPartBytes / 2 - 32, kPartBytes - 32, 3 * kPartBytes - 32}) {
    v1::Model model;
    model.set_label_name(std::string(label_bytes, 'y'));
    model.mutable_options()->add_exclude(std::string(3 * kPartBytes - 32, 'x'));
    for (const std::string& part : Must(SplitHeader(model))) {
      EXPECT_LE(part.size(), (4 << 20) - kRoom);
    }
  }
}

TEST(SplitHeaderTest, AValueThatNoReplyCouldHoldIsRefused) {
  v1::Model model;
  model.mutable_options()->add_exclude(std::string(4 << 20, 'x'));
  EXPECT_TRUE(Refused(SplitHeader(model), "exclude has a value of 4 MiB"));
}

TEST(MessagePartsTest, EachPieceOfAPointHasWholeFeatures) {
  auto point = Proto<v1::PathPoint>("index: 4 intercept: [1, 2, 3] relaxed_intercept: [4, 5, 6]");
  for (int j = 0; j < 50'000; ++j) point.add_support(j);
  *point.mutable_coefficients() = *point.mutable_relaxed_coefficients() = Column(150'000).values();
  v1::PathPoint joined;
  int pieces = 0;
  SendInPieces(point, [&](const v1::PathPoint& piece) {
    EXPECT_EQ(piece.index(), 4);
    EXPECT_EQ(piece.relaxed_intercept_size(), pieces++ == 0 ? 3 : 0);
    EXPECT_EQ(piece.coefficients_size(), 3 * piece.support_size());
    EXPECT_EQ(piece.relaxed_coefficients_size(), 3 * piece.support_size());
    joined.MergeFrom(piece);
    return true;
  });
  EXPECT_EQ(pieces, 3);
  EXPECT_TRUE(joined.SerializeAsString() == point.SerializeAsString());
}

}  // namespace
}  // namespace grouppath::model
