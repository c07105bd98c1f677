#include "tables/feature_options.h"
#include "tables/prediction_rows.h"
#include "tests/tables/reading.h"

namespace grouppath::tables {
namespace {

using ::testing::EndsWith;

// A caller that is neither the command line nor the default.
std::string AsParameter(const Mention& mention) { return "?" + AsField(mention); }

absl::StatusOr<Observations> Read(std::string_view text, const ReadOptions& options,
                                  const std::string& file = "data.csv") {
  return ReadForFit({.x_path = Write(text, file), .targets = {"y"}}, {}, options);
}

TEST(Wording, ARefusalIsInTheCallersTerms) {
  const ReadOptions options{.wording = AsParameter};
  EXPECT_THAT(Error(Read("a,y\n1,p\nNA,q\n", options)),
              EndsWith("; to leave out such rows, pass ?drop_incomplete=true"));
  const v1::Model model = ModelOf(Value(ReadOne("a,b,y\n1,2,p\n3,4,q\n")));
  EXPECT_THAT(Error(ReadForPrediction({Write("1,2,3\n4,5,6\n")}, model, options)),
              EndsWith("; if its features are in rows, pass ?transpose=true"));
  EXPECT_THAT(Error(ReadForAssessment({.x_path = Write("a,b\n1,2\n")}, model, options)),
              EndsWith("; name its own with ?targets, or pass ?x_path and ?y_path"));
}

TEST(Wording, AWarningIsInTheCallersTerms) {
  const ReadOptions options{.wording = AsParameter};
  EXPECT_THAT(Value(Read("a;y\n1.234;p\n2.345;q\n", options)).notes.warnings,
              ElementsAre(EndsWith("; for the second, pass ?decimal=comma")));
  const std::string path = Write("feature,group\na,caf\xe9\n");
  EXPECT_THAT(Value(ReadFeatureOptions(path, {}, options)).notes.warnings,
              ElementsAre(EndsWith("; if that is wrong, pass ?encoding")));
}

TEST(Wording, TheDefaultNamesTheFields) {
  EXPECT_EQ(Error(Read("a,y\n1,p\n", {.skip_lines = -1})),
            "skip_lines is -1, but must be at least 0");
  EXPECT_THAT(Error(Read("a,y,a\n1,p,2\n", {})), HasSubstr("pass skip_lines or header=false if"));
}

TEST(Wording, NamesThatLookLikeFlagsStayAsTheyAre) {
  EXPECT_THAT(Error(Read("a,--transpose,y\n1,,p\n2,,q\n", {.wording = AsParameter}, "--header")),
              EndsWith("/--header, column \"--transpose\": every value is missing; to fit without "
                       "the column, pass ?exclude=\"--transpose\""));
}

TEST(Wording, AColumnNamedTrueIsNotASwitch) {
  EXPECT_THAT(Error(ReadOne("a,true,y\n1,,p\n2,,q\n")), EndsWith("pass --exclude \"true\""));
}

TEST(Wording, TheCommandLineHasAFlagForEverySetting) {
  const Wording as_flag = WithFlags().wording;
  for (int i = 0; i <= static_cast<int>(Setting::kFamily); ++i) {
    EXPECT_THAT(as_flag({static_cast<Setting>(i)}), testing::MatchesRegex("--[a-z-]+"));
  }
  EXPECT_EQ(as_flag({Setting::kHeader, "true"}), "--header");
  EXPECT_EQ(as_flag({Setting::kHeader, "false"}), "--no-header");
  EXPECT_EQ(as_flag({Setting::kDecimal, "comma"}), "--decimal comma");
}

}  // namespace
}  // namespace grouppath::tables
