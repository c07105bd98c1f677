#include "server/convert/split.h"

#include "absl/strings/str_cat.h"
#include "grouppath/v1/model.pb.h"
#include "server/limits.h"
#include "tests/server/kit/expect.h"

namespace grouppath::server {
namespace {

TEST(SplitTest, PartsAreSmallAndMergeIntoTheWhole) {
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
  for (const std::string& part : Must(SplitMessage(model))) {
    EXPECT_LE(part.size(), kPartBytes + 32);
    ASSERT_TRUE(merged.MergeFromString(part));
  }
  EXPECT_TRUE(merged.SerializeAsString() == model.SerializeAsString());
}

TEST(SplitTest, AValueThatNoReplyCouldHoldIsRefused) {
  v1::Model model;
  model.mutable_options()->add_exclude(std::string(4 << 20, 'x'));
  EXPECT_TRUE(Refused(SplitMessage(model), "exclude has a value of 4 MiB"));
}

}  // namespace
}  // namespace grouppath::server
